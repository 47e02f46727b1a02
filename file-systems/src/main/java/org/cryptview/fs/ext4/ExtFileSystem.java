package org.cryptview.fs.ext4;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.journal.CommitLog;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.fs.ext4.space.BlockRange;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileOperations;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.storage.Storage;

/** An ext2, ext3 or ext4 file system that is open, in a volume that stays the caller's. */
public final class ExtFileSystem implements Closeable {
    private final Ext2Filsys filsys;
    private final TransactionManager transactions;
    private final ExtOperations operations;

    /**
     * How to open one.
     *
     * @param synchronous whether each change is committed before it returns
     * @param user on whose behalf it is written. Root may use the blocks that are kept for root, and so may a user who
     *     acts as root, because the top directory is another's.
     * @param onStop is told why, when writing stops
     * @param beforeWaiting runs on a thread that is about to wait for a commit
     */
    public record Options(
            boolean writable, boolean synchronous, int user, Consumer<Throwable> onStop, Runnable beforeWaiting) {
        public static final Options READ_ONLY = new Options(false, false, 0, cause -> {}, () -> {});

        /** For a caller that hears of every failure by itself. */
        public static final Options WRITING_AS_ROOT = new Options(true, false, 0, cause -> {}, () -> {});
    }

    private ExtFileSystem(Storage volume, Ext2Filsys filsys, Options options) throws IOException {
        this.filsys = filsys;
        FileStatus top = filsys.inode(FileOperations.TOP_DIRECTORY).status();
        if (top.type() != FileType.DIRECTORY || top.links() == 0) {
            throw new CorruptionException("it has no top directory");
        }
        int user = options.user();
        ExtStructures structures = new ExtStructures(
                filsys,
                user == 0 || user != top.user() || user == filsys.superblock().privilegedUser());
        CommitLog log = structures.commitLog(volume);
        filsys.superblock().countMount(Instant.now());
        filsys.superblock().recordKindOfHash();
        this.transactions = new TransactionManager(volume, structures, log, options);
        this.operations = new ExtOperations(volume, structures, transactions, options.beforeWaiting());
    }

    /**
     * A reader takes the file system as it is, and changes no byte. After a crash, {@link ExtRecovery} comes first.
     *
     * @throws UnsupportedException if it is to be written, and {@link #obstacleToWriting} names a reason not to
     * @throws CorruptionException before anything has been written. A reader checks less, and may still open it.
     */
    public static ExtFileSystem open(Storage volume, Options options) throws IOException {
        Optional<String> obstacle = options.writable() ? obstacleToWriting(volume) : Optional.empty();
        if (obstacle.isPresent()) {
            throw new UnsupportedException(obstacle.get());
        }
        Ext2Filsys filsys = new Ext2Filsys(volume, options.writable());
        try {
            return new ExtFileSystem(volume, filsys, options);
        } catch (IOException | RuntimeException e) {
            filsys.close();
            throw e;
        }
    }

    /** Why we would not write to the file system as it is now. */
    public static Optional<String> obstacleToWriting(Storage volume) throws IOException {
        ExtSuperblock superblock = ExtSuperblock.read(volume);
        if (superblock.hasErrors()) {
            return Optional.of("the file system has errors recorded");
        }
        if (!superblock.featuresNotWritten().isEmpty()) {
            return Optional.of("cryptview does not write to a file system with "
                    + String.join(" and ", superblock.featuresNotWritten()));
        }
        return superblock.isClean() && !superblock.needsRecovery()
                ? Optional.empty()
                : Optional.of("the file system was not unmounted cleanly");
    }

    /** Fills the journal with zeros, after a mke2fs that was told to leave that out. Old content could pass for transactions. */
    public static void clearNewJournal(Storage volume) throws IOException {
        try (Ext2Filsys filsys = new Ext2Filsys(volume, false)) {
            int blockSize = filsys.superblock().blockSize();
            ByteBuffer zeros = ByteBuffer.allocateDirect(1 << 20);
            for (Extent extent : new ExtStructures(filsys, false).claimJournal()) {
                // The first block is the journal's superblock.
                BlockRange blocks = extent.within(1, Long.MAX_VALUE).blocks();
                for (long at = blocks.first() * blockSize; at < blocks.end() * blockSize; at += zeros.capacity()) {
                    volume.write(at, zeros.clear().limit((int)
                            Math.min(zeros.capacity(), blocks.end() * blockSize - at)));
                }
            }
        }
    }

    public FileOperations files() {
        return operations;
    }

    /** The damage or the I/O error that has made a writable file system read-only. */
    public Optional<Throwable> failure() {
        return transactions.failure();
    }

    /** Leaves it clean, as far as a {@link #failure} allows. No operation may be under way. */
    @Override
    public void close() throws IOException {
        try (filsys) {
            try {
                operations.deleteNamelessFiles();
            } finally {
                transactions.close();
            }
        }
    }
}
