package org.cryptview.formats;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.integrity.IntegritySuperblock;
import org.cryptview.integrity.TaggedStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Integrity;
import org.cryptview.volume.Volume;

/** A small volume with tags, in memory, without a LUKS header. */
record IntegrityImage(SectorScheme scheme, int size) {
    static final IntegrityImage SMALL =
            new IntegrityImage(SectorScheme.of(Authentication.XTS_RANDOM_SHA512.spec(), 512), 32 * 1024);

    Secret key() {
        return Secret.adopt(new byte[scheme.spec().defaultKeyLength()]);
    }

    /** Its plaintext is zeros. */
    byte[] format() throws IOException {
        byte[] image = new byte[(int) Integrity.lengthFor(scheme, size)];
        Integrity.format(new MemoryStorage(image), 0, scheme, key(), (position, zeros) -> {});
        return image;
    }

    /** The same with a journal of so many sections, and areas of 8 KiB, so that a test reaches the ends of both. */
    byte[] format(int sections) throws IOException {
        int tagLength = scheme.spec().authentication().orElseThrow().tagLength();
        IntegritySuperblock shape = new IntegritySuperblock(scheme.sectorSize(), tagLength, sections, 8192, size, true);
        byte[] image = new byte[(int) shape.length()];
        TaggedStorage.format(new MemoryStorage(image), shape).close();
        try (Volume volume = open(new MemoryStorage(image), Access.READ_WRITE)) {
            volume.write(0, ByteBuffer.allocate(size));
        }
        return image;
    }

    Volume open(Storage storage, Access access) throws IOException {
        return Volume.open(storage, Integrity.layout(storage, 0, scheme), key(), access);
    }
}
