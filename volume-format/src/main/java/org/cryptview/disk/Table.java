package org.cryptview.disk;

import java.util.List;
import java.util.OptionalInt;

/** A disk's partitions, and the sector size that their table was written for. */
record Table(List<Partition> partitions, OptionalInt sectorSize) {
    static final Table NONE = new Table(List.of(), OptionalInt.empty());

    Table(List<Partition> partitions, int sectorSize) {
        this(partitions, OptionalInt.of(sectorSize));
    }
}
