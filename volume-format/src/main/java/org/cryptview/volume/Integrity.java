package org.cryptview.volume;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.AuthenticatedCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.integrity.IntegritySuperblock;
import org.cryptview.integrity.JournalHealth;
import org.cryptview.integrity.ScanOnceStorage;
import org.cryptview.integrity.Sectors;
import org.cryptview.integrity.TaggedStorage;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * The room that sectors with tags take: a superblock, a journal, and the tags among the data. Every scheme here must
 * have an {@code Authentication}.
 */
public final class Integrity {
    /** The plaintext's size is a multiple of so many bytes. */
    public static final int SIZE_UNIT = IntegritySuperblock.LENGTH;

    private Integrity() {}

    /** The first plaintext of a new volume. */
    @FunctionalInterface
    public interface Filler {
        /** Is given zeros for the bytes at {@code position}, in order, and puts what should be there instead. */
        void fill(long position, ByteBuffer chunk) throws IOException;
    }

    /** Bytes of storage that a new volume of this size takes. */
    public static long lengthFor(SectorScheme scheme, long size) {
        return IntegritySuperblock.forSize(scheme.sectorSize(), tagLength(scheme), size)
                .length();
    }

    /** The size of a new volume in so many bytes of storage. It may be 0. */
    public static long sizeIn(SectorScheme scheme, long length) {
        return IntegritySuperblock.forLength(scheme.sectorSize(), tagLength(scheme), length)
                .size();
    }

    /** Makes all of the storage from {@code offset} on a new volume. Each sector is written, or it would fail its check. */
    public static void format(Storage storage, long offset, SectorScheme scheme, Secret key, Filler filler)
            throws IOException {
        Storage area = from(offset, storage);
        IntegritySuperblock shape = IntegritySuperblock.forLength(scheme.sectorSize(), tagLength(scheme), area.size());
        if (shape.size() == 0) {
            throw new UnsupportedException(area.size() + " bytes are too few for a journal and tags");
        }
        byte[] data = new byte[1 << 20];
        byte[] tags = new byte[data.length / scheme.sectorSize() * shape.tagLength()];
        try (TaggedStorage tagged = TaggedStorage.format(area, shape);
                AuthenticatedCipher cipher = new AuthenticatedCipher(scheme, key, new SecureRandom())) {
            for (long at = 0; at < shape.size(); at += data.length) {
                int length = (int) Math.min(data.length, shape.size() - at);
                Arrays.fill(data, (byte) 0);
                filler.fill(at, ByteBuffer.wrap(data, 0, length));
                cipher.seal(at / SectorScheme.CLASSIC_SECTOR, length / scheme.sectorSize(), data, tags);
                tagged.writeInPlace(new Sectors(at, length / scheme.sectorSize(), data, tags));
            }
        }
        storage.sync();
    }

    /**
     * A read-only view of one container's data, through which its journal is read once, and not again by {@link #layout},
     * {@link #hasSoundJournal} and each volume. Nothing may write to the container while the view is in use.
     */
    public static Storage scanningJournalOnce(Storage data) {
        return new ScanOnceStorage(data);
    }

    /** The size that the superblock at {@code offset} gives its volume. */
    public static long statedSize(Storage storage, long offset, SectorScheme scheme) throws IOException {
        return shapeOf(from(offset, storage), scheme).size();
    }

    /** Whether Linux would take the journal. All of it is read. */
    public static boolean hasSoundJournal(Storage storage, long offset, SectorScheme scheme) throws IOException {
        Storage area = from(offset, storage);
        return JournalHealth.of(area, shapeOf(area, scheme)) == JournalHealth.SOUND;
    }

    /** The layout of the volume whose superblock is at {@code offset}. All of the journal is read. */
    public static Layout layout(Storage storage, long offset, SectorScheme scheme) throws IOException {
        Storage area = from(offset, storage);
        IntegritySuperblock shape = shapeOf(area, scheme);
        long present = Math.min(shape.size(), shape.roomIn(area.size()));
        List<String> faults = new ArrayList<>();
        if (present < shape.size()) {
            faults.add("the container is cut short: it has " + present + " of its volume's " + shape.size() + " bytes");
        }
        if (present == 0) {
            throw new DamagedException(faults.get(0), "copy it again, whole");
        }
        if (JournalHealth.of(area, shape) == JournalHealth.SPOILT) {
            faults.add("the integrity journal is damaged and is passed over, so the latest writes may be missing");
        }
        return new Layout(
                scheme,
                Layout.between(scheme, offset, offset + present, 0).regions(),
                faults.stream().reduce((one, other) -> one + "; " + other));
    }

    static IntegritySuperblock shapeOf(Storage area, SectorScheme scheme) throws IOException {
        return IntegritySuperblock.read(area, scheme.sectorSize(), tagLength(scheme));
    }

    static int tagLength(SectorScheme scheme) {
        return scheme.spec().authentication().orElseThrow().tagLength();
    }

    static Storage from(long offset, Storage storage) {
        return Part.of("", List.of(new Run(offset, storage.size()))).on(storage);
    }
}
