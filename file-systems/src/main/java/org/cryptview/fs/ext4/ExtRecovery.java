package org.cryptview.fs.ext4;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.journal.CommitLog;
import org.cryptview.fs.ext4.journal.FastCommits;
import org.cryptview.fs.ext4.journal.JournalFile;
import org.cryptview.fs.ext4.journal.JournalReplay;
import org.cryptview.fs.ext4.journal.NoJournal;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;

/**
 * Does what Linux does when it mounts ext3 or ext4 after a crash: it replays the journal, and finishes the orphans. e2fsck
 * can do both, but version 1.47.0 drops the extended attributes and ACLs of a file that was being truncated.
 */
public final class ExtRecovery {
    private static final String UNCLEAN = "the file system was not unmounted cleanly";
    private static final String INCOMPLETE = "the latest changes may be missing";

    private ExtRecovery() {}

    /**
     * Recovers the volume itself, as far as we can. After a failure or a crash, it can be called again. What the superblock
     * still {@linkplain ExtSuperblock#needsRecovery asks for} afterwards is safe to leave to e2fsck: fast commits, a
     * journal on another device, and the orphans of a file system that we do not write to.
     *
     * @throws UnsupportedException if e2fsck would lose something of that, or the journal is beyond our limit
     * @throws CorruptionException if the journal or the orphans are damaged. A damaged journal is left as it is.
     */
    public static void recover(Storage volume) throws IOException {
        if (ExtSuperblock.read(volume).needsRecovery()) {
            boolean replayed = !ExtSuperblock.read(volume).has(Feature.NEEDS_RECOVERY) || replayInPlace(volume);
            if (replayed && mayFinishOrphans(volume)) {
                try (Ext2Filsys filsys = new Ext2Filsys(volume, true)) {
                    ExtStructures structures = new ExtStructures(filsys, true);
                    CommitLog log = structures.commitLog(volume);
                    new OrphanRecovery(structures).finish(volume, log);
                }
            } else {
                checkThatE2fsckLosesNothing(volume);
            }
        }
    }

    /** The volume as it would be after {@link #recover}, for a reader. No byte of it changes, and damage is only warned of. */
    public static Storage inMemory(Storage volume, Consumer<String> warnings) throws IOException {
        if (!ExtSuperblock.read(volume).has(Feature.NEEDS_RECOVERY)) {
            return volume;
        }
        try {
            JournalReplay replay =
                    readJournal(volume).orElseThrow(() -> new UnsupportedException("its journal is on another device"));
            Optional<String> gap = replay.fastCommits() != FastCommits.NONE
                    ? Optional.of("cryptview does not read the fast commits in its journal")
                    : replay.damage().map(ExtRecovery::reason);
            Storage replayed = replay.inMemory();
            finishOrphansInMemory(replayed);
            warnings.accept(UNCLEAN
                    + gap.map(reason -> ", and " + INCOMPLETE + ": " + reason)
                            .orElse(", so its journal has been replayed in memory; the container stays as it is"));
            return replayed;
        } catch (IOException e) {
            warnings.accept(UNCLEAN + ", and " + INCOMPLETE + ", since its journal cannot be replayed: " + reason(e));
            return volume;
        }
    }

    /**
     * Returns false, and leaves the journal as it is, if the rest is for e2fsck to do. That is so with mmp too, since only
     * e2fsck looks for another host's mount.
     */
    private static boolean replayInPlace(Storage volume) throws IOException {
        ExtSuperblock before = ExtSuperblock.read(volume);
        Optional<JournalReplay> found = readJournalToWrite(volume);
        if (found.isEmpty() || before.has(Feature.MMP)) {
            return false;
        }
        JournalReplay replay = found.get();
        if (replay.damage().isPresent()) {
            throw replay.damage().get();
        }
        boolean hasFastCommits = replay.fastCommits() != FastCommits.NONE;
        if (hasFastCommits && before.hasErrors()) {
            throw onlyLinuxRecovers("e2fsck would forget its errors as it replays the fast commits");
        }
        replay.writeInPlace();
        if (hasFastCommits) {
            // e2fsck applies them with the superblock and descriptors that it has read before its own replay.
            // Unless those stay the same, version 1.47.0 leaves a superblock that does not match its checksum.
            return false;
        }
        // Linux records an error past the journal, whose copy of the superblock may be older.
        if (before.hasErrors() || replay.hasErrorRecorded()) {
            changeSuperblock(volume, superblock -> superblock.setState(superblock.isClean(), true));
        }
        replay.emptyJournal();
        if (!mayFinishOrphans(volume)) {
            changeSuperblock(volume, superblock -> superblock.set(Feature.NEEDS_RECOVERY, false));
        }
        return true;
    }

    /** Like Linux, we do not trust the orphans of a file system that has errors. */
    private static boolean mayFinishOrphans(Storage volume) throws IOException {
        ExtSuperblock superblock = ExtSuperblock.read(volume);
        return !superblock.hasErrors() && superblock.featuresNotWritten().isEmpty();
    }

    /** Each file has its right size and content even without this, which only corrects the counts of blocks. */
    private static void finishOrphansInMemory(Storage replayed) {
        try {
            if (mayFinishOrphans(replayed) && !readOrphans(replayed).isEmpty()) {
                try (Ext2Filsys filsys = new Ext2Filsys(replayed, true)) {
                    new OrphanRecovery(new ExtStructures(filsys, true))
                            .finish(
                                    replayed,
                                    new NoJournal(replayed, filsys.superblock().blockSize()));
                }
            }
        } catch (IOException damage) {
            // A reader meets it if it comes to the file that has it.
        }
    }

    /** With errors recorded, e2fsck leaves the orphans to its full check, which keeps the attributes. */
    private static void checkThatE2fsckLosesNothing(Storage volume) throws IOException {
        Optional<JournalReplay> pending =
                ExtSuperblock.read(volume).has(Feature.NEEDS_RECOVERY) ? readJournalToWrite(volume) : Optional.empty();
        // Version 1.47.0 keeps blocks beyond the end of a file, which then grows, and inodes that have lost their name.
        if (pending.isPresent() && pending.get().fastCommits() == FastCommits.REMOVING) {
            throw onlyLinuxRecovers("e2fsck would replay the deletions among its fast commits wrongly");
        }
        Storage replayed = pending.map(JournalReplay::inMemory).orElse(volume);
        if (!ExtSuperblock.read(replayed).hasErrors() && readOrphans(replayed).truncatesFileWithAttributeBlock()) {
            throw onlyLinuxRecovers("e2fsck would drop the extended attributes of a file that was being truncated");
        }
    }

    private static UnsupportedException onlyLinuxRecovers(String reason) {
        return new UnsupportedException(
                UNCLEAN + ", and cryptview cannot recover this one by itself; " + reason,
                "Linux's own driver loses nothing: open it once as root. --read-only shows the files without that");
    }

    private static Optional<JournalReplay> readJournalToWrite(Storage volume) throws IOException {
        // A missing library is refused in its own words.
        Ext2Filsys.load();
        try {
            return readJournal(volume);
        } catch (UnsupportedException beyondLimit) {
            throw onlyLinuxRecovers(reason(beyondLimit));
        }
    }

    /** There is none if it is on another device. */
    private static Optional<JournalReplay> readJournal(Storage volume) throws IOException {
        try (Ext2Filsys filsys = new Ext2Filsys(volume, false)) {
            Optional<JournalFile> file = new ExtStructures(filsys, false).journalFile(volume);
            return file.isEmpty() ? Optional.empty() : Optional.of(new JournalReplay(file.get()));
        }
    }

    /** The result only answers questions. */
    private static OrphanRecovery readOrphans(Storage volume) throws IOException {
        try (Ext2Filsys filsys = new Ext2Filsys(volume, false)) {
            return new OrphanRecovery(new ExtStructures(filsys, false));
        }
    }

    private static void changeSuperblock(Storage volume, Consumer<ExtSuperblock> change) throws IOException {
        try (Ext2Filsys filsys = new Ext2Filsys(volume, false)) {
            change.accept(filsys.superblock());
            filsys.writeSuperblockNow(filsys.superblock());
        }
    }

    private static String reason(IOException failure) {
        return requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
    }
}
