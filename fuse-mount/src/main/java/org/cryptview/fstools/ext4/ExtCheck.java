package org.cryptview.fstools.ext4;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.ExtRecovery;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/** Puts an ext2, ext3 or ext4 file system in order before a driver writes to it. */
record ExtCheck(Storage volume, IOSupplier<Path> source, Consumer<String> warnings) {
    private static final String UNCLEAN = "the file system was not unmounted cleanly, ";

    private static final String READ_ONLY = "--read-only shows the files";

    /** What e2fsck says of damage that it does not repair unasked. It says the same after a failure of the disk. */
    private static final String NEEDS_REPAIR = "RUN fsck MANUALLY";

    private static final Pattern DISK_HAS_FAILED = Pattern.compile("No space left|Input/output error");

    /** Returns why the driver must only read. What it will not write to is not changed here either. */
    Optional<String> prepareFor(FileSystemDriver driver) throws IOException {
        ExtSuperblock superblock = ExtSuperblock.read(volume);
        ExtWriteSupport support = new ExtWriteSupport(superblock);
        if (driver instanceof KernelDriver) {
            // It recovers by itself, and refuses by itself.
            return superblock.isClean() ? Optional.empty() : recoverAndCheck();
        }
        boolean builtIn = driver instanceof BuiltInDriver;
        Optional<String> obstacle = builtIn ? support.obstacleToBuiltIn() : support.obstacleToFuse2fs();
        obstacle = obstacle.isPresent() ? obstacle : recoverAndCheck();
        if (obstacle.isEmpty() && !builtIn) {
            warnings.accept(support.faultsOfFuse2fs());
        }
        return obstacle;
    }

    /** Returns the damage that has kept it from being recovered, with what to do. */
    private Optional<String> recoverAndCheck() throws IOException {
        Optional<CorruptionException> damage = recover();
        ExtSuperblock superblock = ExtSuperblock.read(volume);
        if (!superblock.isClean()) {
            // After a crash without a journal, the bitmaps may call blocks free that files have. Every driver would
            // give those to new files, with only a warning.
            runE2fsck("it must be checked first", "-f");
            warnings.accept("the file system was marked as not clean, so e2fsck has checked all of it");
            return Optional.empty();
        }
        if (damage.isEmpty() && superblock.has(Feature.NEEDS_RECOVERY)) {
            runE2fsck("its journal must be replayed first", "-E", "journal_only");
            warnings.accept(UNCLEAN + "so e2fsck has replayed its journal");
        }
        ExtSuperblock after = ExtSuperblock.read(volume);
        if (damage.isEmpty() && after.needsRecovery() && !after.hasErrors()) {
            runE2fsck("its deleted files must be cleared away first", "-f");
        }
        return damage.map(found -> found.getMessage() + "; " + E2fsck.HOW_TO_REPAIR);
    }

    private Optional<CorruptionException> recover() throws IOException {
        boolean hadJournalToReplay = ExtSuperblock.read(volume).has(Feature.NEEDS_RECOVERY);
        try {
            ExtRecovery.recover(volume);
        } catch (CorruptionException damage) {
            return Optional.of(damage);
        } catch (ContainerException explained) {
            throw explained;
        } catch (IOException e) {
            throw new UnsupportedException(UNCLEAN + "and cannot be recovered: " + Failure.reason(e), READ_ONLY);
        }
        if (hadJournalToReplay && !ExtSuperblock.read(volume).has(Feature.NEEDS_RECOVERY)) {
            warnings.accept(UNCLEAN + "so cryptview has replayed its journal");
        }
        return Optional.empty();
    }

    private Path fileFor(String need) throws UnsupportedException {
        try {
            return source.get();
        } catch (IOException noFuse) {
            throw new UnsupportedException(
                    UNCLEAN + "and " + need + " by e2fsck, which takes FUSE: " + Failure.reason(noFuse),
                    "open and close it once where FUSE works; its files can be read as it is");
        }
    }

    /** It mends what is safe to mend unasked, and otherwise fails. */
    private void runE2fsck(String need, String... options) throws IOException {
        if (Programs.find("e2fsck").isEmpty()) {
            throw new UnsupportedException(
                    UNCLEAN + "and " + need, "install the package e2fsprogs, or add --read-only");
        }
        Path file = fileFor(need);
        List<String> command = new ArrayList<>(List.of("e2fsck", "-p"));
        command.addAll(List.of(options));
        // e2fsck takes what follows a question mark in a path for options.
        command.add("./" + file.getFileName());
        try {
            Programs.run(
                    Programs.builder(command).directory(file.resolveSibling(".").toFile()), E2fsck.CORRECTED);
        } catch (IOException e) {
            String said = Failure.reason(e);
            boolean needsRepair = said.contains(NEEDS_REPAIR)
                    && !DISK_HAS_FAILED.matcher(said).find();
            throw new DamagedException(
                    UNCLEAN + "and is not safe to write to: e2fsck says: " + said,
                    READ_ONLY + (needsRepair ? ". To write, " + E2fsck.COMMAND_TO_REPAIR : ""));
        }
    }
}
