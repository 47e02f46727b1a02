package org.cryptview.mount.daemon;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.process.Resources;
import org.cryptview.source.OpenedFile;

/**
 * A file of an open container. Its name stops leading to it when it is deleted, but also when its disk is unmounted from
 * under it, as a desktop does with a stick that was pulled. This tells the two apart.
 */
final class ContainerFile {
    private final OpenedFile file;
    private final NativeFile descriptor;

    /** The mount that it was opened through. A chroot's table may not list that. */
    private final Optional<MountEntry> disk;

    ContainerFile(Path path, List<MountEntry> mounts, Resources resources) throws IOException {
        OpenedFile opened = resources.add(new OpenedFile(path));
        this.file = opened;
        this.descriptor = resources.add(new NativeFile(opened.name(), NativeFile.READ_ONLY));
        this.disk = mounts.stream()
                .filter(mount -> opened.name().startsWith(mount.folder()))
                .reduce((outer, inner) -> inner.folder().startsWith(outer.folder()) ? inner : outer);
    }

    /** The name that it was opened by. */
    Path name() {
        return file.name();
    }

    Optional<Path> presentName() {
        return file.presentName();
    }

    /** Whether it will be lost with its last descriptor. */
    boolean isNameless() {
        return presentName().isEmpty() && !hasLeftWithItsDisk();
    }

    /** Whether it is out of reach only because its disk is. */
    boolean isDetached() {
        return presentName().isEmpty() && hasLeftWithItsDisk();
    }

    void copyTo(Path target) throws IOException {
        file.copyTo(target);
    }

    private boolean hasLeftWithItsDisk() {
        return disk.filter(ContainerFile::isUnmounted).isPresent() && !hasNoLinks();
    }

    private static boolean isUnmounted(MountEntry disk) {
        try {
            return Platform.current().mounting().mounts().stream()
                    .noneMatch(now -> now.id().equals(disk.id()) && now.folder().equals(disk.folder()));
        } catch (IOException cannotTell) {
            return false;
        }
    }

    /** A disk that was unmounted lazily goes on working, and its files can still be deleted. */
    private boolean hasNoLinks() {
        try {
            return (int) Files.getAttribute(descriptor.lastingName(), "unix:nlink") == 0;
        } catch (IOException diskIsGone) {
            return false;
        }
    }
}
