package org.cryptview.fs.ext4.journal;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.MemoryStorage;

/**
 * Takes any bytes for a journal. The replay may refuse it, but must otherwise leave on the disk what it shows in memory, and
 * change nothing of the journal before it empties that. {@code scripts/fuzz ext4_journal} has Jazzer run it.
 */
public final class JournalFuzzer {
    /** Smaller than any real one, so that short inputs have many. */
    static final int BLOCK = 256;

    private static final byte[] UUID = new byte[JournalFormat.UUID_LENGTH];
    private static final int JOURNAL_BLOCKS = 32;
    private static final int VOLUME_BLOCKS = 64;

    /** In the volume, the journal's second half comes before its first. */
    private static final List<Extent> EXTENTS = List.of(new Extent(0, 16, 48, true), new Extent(16, 16, 32, true));

    private JournalFuzzer() {}

    /** Takes the target's name, and the folder to put its seeds in. */
    public static void fuzzerInitialize(String[] arguments) throws IOException {
        List<byte[]> seeds = seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(Path.of(arguments[1], "seed-" + i), seeds.get(i));
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        replays(input);
    }

    /** Returns whether that has changed a block. */
    static boolean replays(byte[] input) throws IOException {
        byte[] journal = Arrays.copyOf(input, JOURNAL_BLOCKS * BLOCK);
        byte[] volume = new byte[VOLUME_BLOCKS * BLOCK];
        for (Extent extent : EXTENTS) {
            System.arraycopy(
                    journal, (int) extent.first() * BLOCK, volume, (int) extent.physical() * BLOCK, 16 * BLOCK);
        }
        byte[] before = volume.clone();
        JournalFile file = new JournalFile(new MemoryStorage(volume), BLOCK, EXTENTS);
        JournalReplay replay;
        try {
            replay = new JournalReplay(file);
        } catch (CorruptionException refused) {
            return false;
        }
        replay.fastCommits();
        byte[] shown = replay.inMemory().read(0, volume.length).array();
        require(Arrays.equals(before, volume), "a reader has written");
        replay.writeInPlace();
        require(Arrays.equals(shown, volume), "memory and disk differ");
        int start = (VOLUME_BLOCKS - JOURNAL_BLOCKS) * BLOCK;
        require(Arrays.equals(before, start, volume.length, volume, start, volume.length), "the journal has changed");
        replay.emptyJournal();
        require(new JournalSuperblock(file).start() == 0, "the journal is not empty");
        return !Arrays.equals(before, 0, start, volume, 0, start);
    }

    /** Two transactions for each of some sets of features. The second revokes a block, where that takes no checksum. */
    static List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>();
        for (int features : List.of(0x1, 0x3, 0x7, 0x23, 0x11, 0x13, 0x17)) {
            boolean checksums = (features & 0x10) != 0;
            JournalFormat format = new JournalFormat(BLOCK, UUID, (features & 0x2) != 0, JournalFormat.Checksums.V1);
            ByteArrayOutputStream journal = new ByteArrayOutputStream();
            journal.writeBytes(superblock(BLOCK, JOURNAL_BLOCKS, features));
            for (int sequence = 1; sequence <= 2; sequence++) {
                byte[] content = header(BLOCK, 9, sequence).array();
                if (checksums) {
                    transactionOfVersion3(sequence, content).forEach(journal::writeBytes);
                    continue;
                }
                List<byte[]> body = format.body(sequence, new TreeMap<>(Map.of(3L, content, 3L + sequence, content)));
                body.forEach(journal::writeBytes);
                if (sequence == 2) {
                    journal.writeBytes(header(BLOCK, JournalFormat.REVOKE, sequence)
                            .putInt(24)
                            .putLong(4)
                            .array());
                }
                journal.writeBytes(format.commitBlock(sequence, body, Instant.EPOCH));
            }
            seeds.add((features & 0x20) == 0 ? journal.toByteArray() : withFastCommit(journal.toByteArray()));
        }
        return seeds;
    }

    /** A descriptor with one tag, which says that its copy is escaped and the last; that copy; and a commit block. */
    private static List<byte[]> transactionOfVersion3(int sequence, byte[] content) {
        byte[] copy = ByteBuffer.wrap(content.clone()).putInt(0).array();
        int checksum = JournalFormat.crc32c(
                UUID, ByteBuffer.allocate(Integer.BYTES).putInt(sequence).array(), copy);
        ByteBuffer descriptor = header(BLOCK, JournalFormat.DESCRIPTOR, sequence)
                .putInt(3 + sequence)
                .putInt(1 | 8)
                .putInt(0)
                .putInt(checksum);
        return List.of(
                sealed(descriptor, BLOCK - Integer.BYTES),
                copy,
                sealed(header(BLOCK, JournalFormat.COMMIT, sequence), 16));
    }

    private static byte[] sealed(ByteBuffer block, int checksumAt) {
        return block.putInt(checksumAt, JournalFormat.crc32c(UUID, block.array()))
                .array();
    }

    /** A head, an unlink without its value, and a tail for the transaction 3. */
    private static byte[] withFastCommit(byte[] log) {
        return ByteBuffer.wrap(Arrays.copyOf(log, (JOURNAL_BLOCKS - 2) * BLOCK))
                .order(LITTLE_ENDIAN)
                .position((JOURNAL_BLOCKS - 3) * BLOCK)
                .putInt(9 | 8 << 16)
                .putLong(3L << Integer.SIZE)
                .putInt(5)
                .putInt(8 | 8 << 16)
                .putInt(3)
                .array();
    }

    /** Its log begins at the block 1 with the transaction 1. Fast commits would have four blocks. */
    static byte[] superblock(int blockSize, int length, int features) {
        ByteBuffer block = header(blockSize, 4, 0)
                .putInt(blockSize)
                .putInt(length)
                .putInt(1)
                .putInt(1)
                .putInt(1)
                .putInt(40, features)
                .putInt(84, 4);
        return block.putInt(252, JournalFormat.crc32c(Arrays.copyOf(block.array(), 1024)))
                .array();
    }

    static ByteBuffer header(int blockSize, int type, int sequence) {
        return ByteBuffer.allocate(blockSize)
                .putInt(JournalFormat.MAGIC)
                .putInt(type)
                .putInt(sequence);
    }

    private static void require(boolean holds, String finding) {
        if (!holds) {
            throw new AssertionError(finding);
        }
    }
}
