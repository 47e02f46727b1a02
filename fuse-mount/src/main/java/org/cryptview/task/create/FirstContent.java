package org.cryptview.task.create;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.DirectoryReader;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.Run;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.files.Omissions;
import org.cryptview.task.incoming.IncomingFile;
import org.cryptview.task.incoming.InputTree;
import org.cryptview.task.incoming.InwardCopier;
import org.cryptview.task.sparse.DataSink;
import org.cryptview.task.sparse.ZeroSkippingSink;
import org.cryptview.task.tar.TarArchive;
import org.cryptview.user.DelayedMeter;
import org.cryptview.user.Failure;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;

/** The folder or the tar file that a new file system is filled from. All of it is looked at before anything is asked or overwritten. */
public final class FirstContent {
    private static final int BLOCK = 4096;

    /** What an attribute takes beside its name and its value, at most. */
    private static final int ATTRIBUTE_OVERHEAD = 24;

    private static final int USUAL_FOLDER = 0b111_101_101;

    private final Path path;
    private final IncomingFile.Supply supply;
    private final boolean isTar;
    private long dataBytes;

    /**
     * Lists a folder, or takes a pipe in.
     *
     * @param latest the time that no file is to be later than
     * @param folderWithRoom where a pipe's content may be kept meanwhile
     */
    public FirstContent(Path from, Optional<Instant> latest, Path folderWithRoom, User user, Resources resources)
            throws IOException {
        boolean isInput = from.toString().equals("-");
        if (isInput ? StandardStreams.inputIsTerminal() : !Files.exists(from)) {
            throw new UnsupportedException(
                    isInput
                            ? "a tar stream is not read from a terminal"
                            : from + " is neither a folder nor a tar file: it does not exist");
        }
        this.isTar = isInput || !Files.isDirectory(from);
        this.path = isTar ? from : from.toRealPath();
        IncomingFile.Supply all = isTar
                ? TarArchive.at(from, folderWithRoom, user, resources)
                : new InputTree(path, file -> true, (file, cause) -> {
                    throw unreadable(file, cause);
                });
        // The top of a folder does not come along: that of the file system stays its maker's alone.
        this.supply = action -> all.forEach(file -> {
            if (isTar || !file.path().isEmpty()) {
                action.accept(latest.map(file::clampedTo).orElse(file));
            }
        });
    }

    /** Shows every file to the plan, and the digest what tells it from others. */
    void survey(FolderPlan plan, MessageDigest digest, User user) throws IOException {
        try (ProgressMeter progress = new DelayedMeter(user, "Measuring", OptionalLong.empty())) {
            supply.forEach(file -> {
                FolderPlan.Item item = itemOf(file);
                long bytes = file.sameAs().isPresent()
                        ? 0
                        : item.pieces().stream().mapToLong(Run::length).sum();
                dataBytes += bytes;
                progress.add(bytes);
                digest.update(
                        (FilePath.of(file.path()).latin1() + "\0" + item.size().orElse(0) + " " + file.modified())
                                .getBytes(ISO_8859_1));
                if (!file.path().isEmpty()) {
                    plan.add(item);
                }
            });
        }
        plan.warnings().forEach(user::warn);
    }

    /** Refuses data that alone takes more than so many bytes. Zeros take none, so in doubt the files are read. */
    void checkFits(long room, int blockSize) throws IOException {
        AtomicLong needed = new AtomicLong();
        DataSink counter = new ZeroSkippingSink(BLOCK, (position, bytes) -> {
            if (needed.addAndGet(bytes.limit() + Math.floorMod(-bytes.limit(), Math.min(BLOCK, blockSize))) > room) {
                throw noRoom(path.toString());
            }
        });
        if (dataBytes > room) {
            supply.forEach(file -> {
                if (file.data().isPresent() && file.sameAs().isEmpty()) {
                    file.data().get().copyTo(counter);
                }
            });
        }
    }

    void copyInto(InnerFiles target, User user) throws IOException {
        if (isTar && target.hasOwners()) {
            giveToRoot(target.files());
        }
        try (ProgressMeter progress = user.meter("Copying", OptionalLong.of(dataBytes))) {
            new InwardCopier(target, InwardCopier.Policy.NEW_FILE_SYSTEM, progress::add, FirstContent::fail)
                    .copy(supply, target.files().root(), Optional.empty());
        }
    }

    /** A tar file without a top folder, as Docker writes it, is still meant to be a root file system. */
    private static void giveToRoot(Vfs files) throws IOException {
        DirectoryReader fromMkfs = new DirectoryReader(files, files.root());
        while (fromMkfs.next().isPresent()) {
            files.change(fromMkfs.lookUp().orElseThrow().id(), StatusChange.ofOwner(0, 0));
        }
        files.change(files.root(), StatusChange.ofOwner(0, 0));
        files.change(files.root(), StatusChange.ofPermissions(USUAL_FOLDER));
    }

    private static FolderPlan.Item itemOf(IncomingFile file) throws IOException {
        Optional<IncomingFile.Data> data = file.data();
        long size = data.map(IncomingFile.Data::size).orElse((long) file.inode()
                .linkTarget()
                .map(target -> target.latin1().length())
                .orElse(0));
        try {
            return new FolderPlan.Item(
                    file.path(),
                    file.origin(),
                    file.type(),
                    file.sameAs().isPresent() && data.isEmpty() ? OptionalLong.empty() : OptionalLong.of(size),
                    data.isPresent() ? data.get().pieces() : List.of(),
                    file.sameAs().isPresent(),
                    file.attributes().entrySet().stream()
                            .mapToInt(one -> one.getKey().length() + one.getValue().length + ATTRIBUTE_OVERHEAD)
                            .sum(),
                    file.modified());
        } catch (IOException e) {
            throw unreadable(file.origin(), e);
        }
    }

    private static void fail(IncomingFile file, IOException cause) throws IOException {
        if (cause instanceof RefusedException refusal && refusal.reason() == Refusal.ENOSPC) {
            throw noRoom(file.origin());
        }
        throw Omissions.concernsOneFile(cause)
                ? new UnsupportedException(
                        "cannot copy " + file.origin() + ": " + Failure.reason(cause),
                        Failure.of(cause).hint().orElse(null))
                : cause;
    }

    private static UnsupportedException noRoom(String file) {
        return new UnsupportedException(
                "cannot copy " + file + ": there is not enough room in the file system",
                "give a larger --size, or a larger disk");
    }

    private static UnsupportedException unreadable(Object file, IOException cause) {
        return new UnsupportedException(
                "cannot read " + file + ": " + Failure.reason(cause),
                "--from copies everything, so make that readable, or move it out of the folder");
    }
}
