package org.cryptview.fs.ext4;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemTags;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.fs.ext4.space.BlockRange;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.WritableFileTree;
import org.cryptview.storage.Storage;

/** ext2, ext3 and ext4, which have one driver here as they have in Linux. */
public final class Ext4Type implements WritableType {

    @Override
    public String name() {
        return "ext4";
    }

    @Override
    public Content signature() {
        return Content.EXT;
    }

    @Override
    public FileSystemState state(Storage volume) throws IOException {
        ExtSuperblock superblock = ExtSuperblock.read(volume);
        return FileSystemState.ofSize(superblock.blocks(), superblock.blockSize())
                .withLog(superblock.has(Feature.NEEDS_RECOVERY))
                .withMarks(!superblock.isClean(), superblock.hasErrors());
    }

    @Override
    public Optional<FileSystemTags> tags(Storage volume) throws IOException {
        return Optional.of(ExtSuperblock.read(volume).tags());
    }

    @Override
    public void checkDriver() throws UnsupportedException {
        Ext2Filsys.load();
    }

    @Override
    public boolean replaysLogInMemory() {
        return true;
    }

    @Override
    public FileTree openToRead(Storage volume, OpenOptions options, Consumer<String> warnings) throws IOException {
        return open(ExtRecovery.inMemory(volume, warnings), false, options);
    }

    @Override
    public void recover(Storage volume) throws IOException {
        ExtRecovery.recover(volume);
    }

    @Override
    public WritableFileTree openToWrite(Storage volume, OpenOptions options, Consumer<String> warnings)
            throws IOException {
        Optional<String> obstacle = obstacleToWriting(volume);
        if (obstacle.isPresent()) {
            throw new UnsupportedException(obstacle.get());
        }
        boolean checkIsDue = ExtSuperblock.read(volume).isCheckDue(Instant.now());
        WritableFileTree opened = open(volume, true, options);
        if (checkIsDue) {
            warnings.accept(
                    "the file system's mount count or check interval has run out, so running e2fsck is recommended");
        }
        return opened;
    }

    /** Why we would not write to the file system as it is now. */
    static Optional<String> obstacleToWriting(Storage volume) throws IOException {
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

    /** Takes the file system as it is, with no recovery. */
    static ExtFileTree open(Storage volume, boolean writable, OpenOptions options) throws IOException {
        Ext2Filsys filsys = new Ext2Filsys(volume, writable);
        try {
            return new ExtFileTree(volume, filsys, options);
        } catch (IOException | RuntimeException e) {
            filsys.close();
            throw e;
        }
    }
}
