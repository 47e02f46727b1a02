package org.cryptview.task.create;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fstools.FileSystemIdentity;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.fstools.Mkfs;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.storage.Storage;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;

/** A file system for a new container. Its own tools make it in a scratch file, which never holds the user's data. */
public final class NewFileSystem implements Closeable {
    /** More than the largest cluster that a mkfs chooses. */
    private static final int LARGEST_CLUSTER = 1 << 20;

    private final Mkfs mkfs;
    private final Optional<FirstContent> content;
    private final Optional<FolderPlan> plan;
    private final FileSystemIdentity identity;
    private @Nullable ScratchImage made;

    /** Refuses content that could not be copied into it. It must have passed {@link #check}. */
    public NewFileSystem(
            Mkfs mkfs, Optional<FirstContent> content, boolean small, FileSystemIdentity identity, User user)
            throws IOException {
        this.mkfs = mkfs;
        this.content = content;
        this.plan = content.isPresent() || small ? mkfs.newPlan(small) : Optional.empty();
        MessageDigest digest = newDigest();
        digest.update((identity.time() + " " + identity.label()).getBytes(UTF_8));
        if (content.isPresent()) {
            content.get().survey(plan.orElseThrow(), digest, user);
        }
        this.identity = identity.derivedFrom(digest.digest(), mkfs);
    }

    /** Refuses what could not be made. The option is one that needs our own driver to write, if one was given. */
    public static void check(Mkfs mkfs, Optional<String> option, FileSystemIdentity identity)
            throws UnsupportedException {
        if (option.isPresent() && !mkfs.canBeFilled()) {
            throw new UnsupportedException(
                    option.get() + " only "
                            + KnownFileSystems.titlesOf(
                                    tools -> tools.makers().stream().anyMatch(Mkfs::canBeFilled)),
                    "use --fs-type " + KnownFileSystems.makersThat(Mkfs::canBeFilled, /* onlyPortable= */ false)
                            + ", or copy the files in once it is open");
        }
        mkfs.checkInstalled();
        identity.check(mkfs);
    }

    /** A size that holds the content, if there is any, or the least. */
    public OptionalLong fittingSize() {
        return plan.stream().mapToLong(FolderPlan::size).findAny();
    }

    /** The largest sector that its container may have. */
    public int largestSector(boolean hasFixedSize) {
        return plan.isPresent() && !hasFixedSize ? plan.get().largestSector() : mkfs.largestSector();
    }

    public void make(long size, int sectorSize) throws IOException {
        ScratchImage scratch = new ScratchImage(size, mkfs.takesNamelessImage());
        made = scratch;
        List<String> options =
                plan.map(planned -> planned.mkfsOptions(size, sectorSize)).orElse(List.of());
        mkfs.make(new Mkfs.Job(scratch.path(), size, sectorSize, CallingUser.current(), options, identity));
        if (content.isPresent()) {
            // This comes before a passphrase is asked for, and before a disk is overwritten.
            try (Vfs empty = new Vfs(writer().openToRead(scratch.storage(), OpenOptions.AS_ROOT, warning -> {}))) {
                long free = empty.usage().availableBlocks();
                plan.orElseThrow().checkFits(free, empty.blockSize());
                content.get().checkFits(free * empty.blockSize(), empty.blockSize());
            }
        }
    }

    /** Writes it into the new volume, with its content. */
    public void writeTo(Storage volume, User user) throws IOException {
        ScratchImage scratch = requireNonNull(made);
        try (ProgressMeter progress = user.meter("Encrypting", OptionalLong.of(volume.size()))) {
            copyNeededBytes(scratch, volume, progress::add);
        }
        mkfs.finish(volume, user::warn);
        if (content.isPresent()) {
            InstantSource clock = identity.time().map(InstantSource::fixed).orElse(InstantSource.system());
            InnerFiles.change(
                    writer(), volume, clock, user, files -> content.get().copyInto(files, user));
        }
    }

    private WritableType writer() {
        return (WritableType) mkfs.type();
    }

    private static MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (GeneralSecurityException everyJavaHasIt) {
            throw new IllegalStateException(everyJavaHasIt);
        }
    }

    private void copyNeededBytes(ScratchImage scratch, Storage volume, LongConsumer progress) throws IOException {
        long length = mkfs.needed() == Mkfs.Needed.START
                ? Math.min(volume.size(), scratch.endOfData(volume.size()) + LARGEST_CLUSTER)
                : volume.size();
        scratch.copyTo(volume.slice(0, length), mkfs.needed() == Mkfs.Needed.WRITTEN, progress);
        progress.accept(volume.size() - length);
    }

    @Override
    public void close() throws IOException {
        if (made != null) {
            made.close();
        }
    }
}
