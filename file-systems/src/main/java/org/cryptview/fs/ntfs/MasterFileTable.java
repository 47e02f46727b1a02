package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.reading.RecentValues;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;

/** Reads records, and the values of their attributes. The table is itself the data of the file with record 0. */
final class MasterFileTable {
    /** Windows' own limit. */
    private static final int LARGEST_LIST = 256 * 1024;

    /* The fields of an entry in an attribute list. */
    private static final int ENTRY_LENGTH = 4;
    private static final int ENTRY_REFERENCE = 16;
    private static final int SHORTEST_ENTRY = 26;

    private static final int LZNT1 = 1;

    /** Windows and ntfs-3g compress 16 clusters of up to 4 KiB together. */
    private static final int LARGEST_UNIT = 1 << 20;

    final RecentValues<ChunkedValue.Key, byte[]> chunks =
            new RecentValues<>(2 << 20, bytes -> Math.max(64 * 1024, bytes.length));

    private final Storage volume;
    private final NtfsBootSector boot;
    private final RunList own;

    /** A fragmented table has a part of its runs in other records, each of which the runs before lead to. */
    MasterFileTable(Storage volume, NtfsBootSector boot) throws IOException {
        this.volume = volume;
        this.boot = boot;
        this.own = new RunList(volume, boot);
        long offset = boot.mftCluster() * boot.clusterSize();
        if (offset + boot.recordSize() > volume.size()) {
            throw new CorruptionException("it goes on past the end of its volume");
        }
        MftRecord base = MftRecord.parse(0, volume.read(offset, boot.recordSize()));
        addOwnRuns(base);
        for (long reference : extensionsOf(base)) {
            addOwnRuns(extension(base, reference));
        }
    }

    int recordSize() {
        return boot.recordSize();
    }

    MftRecord record(long number) throws IOException {
        if (number >= own.length() / recordSize()) {
            throw new CorruptionException("record " + number + " lies outside the MFT");
        }
        ByteBuffer bytes = ByteBuffer.allocate(recordSize());
        own.read(number * recordSize(), bytes);
        return MftRecord.parse(number, bytes.flip());
    }

    /** The base record of a file, and then its others. */
    List<MftRecord> recordsOf(MftRecord base) throws IOException {
        List<MftRecord> records = new ArrayList<>(List.of(base));
        for (long reference : extensionsOf(base)) {
            records.add(extension(base, reference));
        }
        return records;
    }

    /** Takes the records of one value, in their order. */
    AttributeValue valueOf(List<Attribute> pieces) throws CorruptionException {
        Attribute first = pieces.get(0);
        // On a folder's index, the flag says only that new files are to be encrypted.
        if (first.type() == Attribute.DATA && first.isEncrypted()) {
            return new AttributeValue.Unreadable(first.size(), "Windows has encrypted it with a user's key (EFS)");
        }
        if (first.isResident()) {
            first.fields().require(pieces.size() == 1, "has an attribute twice");
            return new AttributeValue.Resident(first.residentValue().view());
        }
        RunList runs = new RunList(volume, boot);
        for (Attribute piece : pieces) {
            piece.fields().require(!piece.isResident(), "has an attribute twice");
            runs.add(piece);
        }
        first.fields()
                .require(first.size() <= runs.length(), "has an attribute with fewer clusters than its size needs");
        if (first.compression() == 0) {
            return new AttributeValue.InClusters(runs, first.size(), first.initialisedSize());
        }
        long unit = (long) boot.clusterSize() << Math.min(first.compressionUnit(), Short.SIZE);
        first.fields()
                .require(
                        first.compression() == LZNT1 && unit > boot.clusterSize() && unit <= LARGEST_UNIT,
                        "has an unknown kind of compression");
        return new Lznt1Value(runs, first.size(), first.initialisedSize(), (int) unit, chunks);
    }

    private void addOwnRuns(MftRecord record) throws CorruptionException {
        for (Attribute attribute : record.attributes()) {
            if (attribute.type() == Attribute.DATA && attribute.name().isEmpty()) {
                attribute.fields().require(!attribute.isResident(), "has the MFT within it");
                own.add(attribute);
            }
        }
    }

    /** References to the other records that a file's attribute list names, each once. */
    private Collection<Long> extensionsOf(MftRecord base) throws IOException {
        List<Attribute> list = base.attributes().stream()
                .filter(attribute -> attribute.type() == Attribute.LIST)
                .toList();
        Map<Long, Long> byNumber = new LinkedHashMap<>();
        if (!list.isEmpty()) {
            AttributeValue value = valueOf(list);
            list.get(0).fields().require(value.size() <= LARGEST_LIST, "has too long a list of attributes");
            DiskFields entries =
                    value.fields(0, (int) value.size(), "the list of attributes of record " + base.number());
            for (int at = 0; at < entries.length(); at += entries.u16(at + ENTRY_LENGTH)) {
                entries.require(entries.u16(at + ENTRY_LENGTH) >= SHORTEST_ENTRY, "has an entry that is too short");
                long reference = entries.i64(at + ENTRY_REFERENCE);
                byNumber.putIfAbsent(MftRecord.numberIn(reference), reference);
            }
        }
        byNumber.remove(base.number());
        return byNumber.values();
    }

    private MftRecord extension(MftRecord base, long reference) throws IOException {
        MftRecord record = record(MftRecord.numberIn(reference));
        if (!record.isMeantBy(reference) || record.base() == 0 || !base.isMeantBy(record.base())) {
            throw new CorruptionException("record " + base.number() + " lists one that is not its own");
        }
        return record;
    }
}
