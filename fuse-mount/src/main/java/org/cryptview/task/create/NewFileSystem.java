package org.cryptview.task.create;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.FolderPlan;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.fstools.Mkfs;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.storage.Storage;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;

/** A file system for a new container. Its own tools make it in a scratch file, which never holds the user's data. */
public final class NewFileSystem implements Closeable {
    /** More than the largest cluster that a mkfs chooses. */
    private static final int LARGEST_CLUSTER = 1 << 20;

    private final Mkfs mkfs;
    private final Optional<InputFolder> content;
    private final Optional<FolderPlan> plan;
    private @Nullable ScratchImage made;

    /** Refuses what could not be made, or a folder that could not be copied into it, before anything is asked. */
    public NewFileSystem(Mkfs mkfs, Optional<Path> folder, User user) throws IOException {
        if (folder.isPresent() && !mkfs.canBeFilled()) {
            throw new UnsupportedException(
                    "--from fills only "
                            + KnownFileSystems.titlesOf(
                                    tools -> tools.makers().stream().anyMatch(Mkfs::canBeFilled)),
                    "use --fs-type " + KnownFileSystems.makersThat(Mkfs::canBeFilled, /* onlyPortable= */ false)
                            + ", or copy the files in once it is open");
        }
        mkfs.checkInstalled();
        this.mkfs = mkfs;
        this.content = folder.isEmpty() ? Optional.empty() : Optional.of(new InputFolder(folder.get()));
        this.plan = content.isEmpty()
                ? Optional.empty()
                : mkfs.planFor(content.get().folder(), user);
    }

    /** A size that holds the folder, if there is one. */
    public OptionalLong fittingSize() {
        return plan.map(FolderPlan::size).or(() -> content.map(InputFolder::size)).stream()
                .mapToLong(Long::longValue)
                .findAny();
    }

    /** The largest sector that its container may have. A plan's {@link #fittingSize} counts on the clusters that small ones give. */
    public int largestSector(boolean hasFixedSize) {
        return plan.isPresent() && !hasFixedSize ? SectorScheme.CLASSIC_SECTOR : mkfs.largestSector();
    }

    public void make(long size, int sectorSize) throws IOException {
        ScratchImage scratch = new ScratchImage(size, mkfs.takesNamelessImage());
        made = scratch;
        Mkfs.Job job = new Mkfs.Job(
                scratch.path(),
                size,
                sectorSize,
                content.map(InputFolder::inodes).orElse(0L),
                CallingUser.current(),
                plan.map(planned -> planned.mkfsOptions(size)).orElse(List.of()));

        mkfs.make(job);
        if (content.isPresent()) {
            // This comes before a passphrase is asked for, and before a disk is overwritten.
            InwardCopier.checkRoom(mkfs, scratch.storage(), content.get(), plan);
        }
    }

    /** Writes it into the new volume, with the folder's files. */
    public void writeTo(Storage volume, User user) throws IOException {
        ScratchImage scratch = requireNonNull(made);
        try (ProgressMeter progress = user.meter("Encrypting", OptionalLong.of(volume.size()))) {
            copyNeededBytes(scratch, volume, progress::add);
        }
        mkfs.finish(volume, user::warn);
        if (content.isPresent()) {
            InwardCopier.fill(mkfs, volume, content.get(), user);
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
