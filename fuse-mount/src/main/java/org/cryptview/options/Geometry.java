package org.cryptview.options;

import java.io.IOException;
import org.cryptview.container.Container;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.formats.Containers;
import org.cryptview.storage.Storage;

/**
 * How a volume's one run of data is encrypted, and where it lies.
 *
 * @param keyLength in bytes
 * @param dataOffset in bytes
 */
public record Geometry(SectorScheme scheme, int keyLength, long dataOffset, long firstSector) {
    Container plainContainer(Storage data) throws IOException {
        return Containers.plain(data, scheme, keyLength, dataOffset, firstSector);
    }

    /** The number of the sector at this byte of the plaintext. */
    public long sectorAt(long position) {
        return firstSector + position / scheme.sectorSize() * scheme.step();
    }
}
