package org.cryptview.fs.install;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Vfs;

/**
 * An installed Linux, among the volumes and subvolumes in a container. Its root is the one whose /etc/fstab says that of itself, which
 * that of a snapshot or a backup does not.
 */
public final class Install {
    private static final int LARGEST_FSTAB = 1 << 20;

    private final List<InnerVolume> volumes;
    private final InnerVolume rootVolume;
    private final FileId top;
    private final List<FstabEntry> fstab;
    private final Optional<FstabEntry> rootEntry;

    /** Is told what goes where. */
    public interface Listener {
        /** The volume is empty if it is all of the plaintext. */
        void placed(FilePath folder, String volume, Optional<FilePath> subvolume);

        /** Its folder shows what lies beneath the mount, which is mostly nothing. */
        void elsewhere(FilePath folder, FilePath device);

        /** A volume that has no place in the tree. */
        void unused(String volume);

        void warn(String warning);
    }

    private Install(List<InnerVolume> volumes, InnerVolume rootVolume, FileId top) throws IOException {
        this.volumes = volumes;
        this.rootVolume = rootVolume;
        this.top = top;
        this.fstab = readFstab();
        this.rootEntry = fstab.stream().filter(FstabEntry::isRoot).findFirst();
    }

    /** There may be none, or several. {@code onDamage} is told of each volume that might have one, and cannot be read. */
    public static List<Install> allAmong(List<InnerVolume> volumes, BiConsumer<String, IOException> onDamage) {
        List<Install> found = new ArrayList<>();
        for (InnerVolume volume : volumes) {
            try {
                found.addAll(volume.type.isPresent() ? allOn(volume, volumes, onDamage) : List.of());
            } catch (IOException e) {
                // A single one is opened next, and tells its own fault.
                if (volumes.size() > 1) {
                    onDamage.accept(volume.name, e);
                }
            }
        }
        return found;
    }

    /** After a rollback the root is the newest subvolume. The fstab of an old one still leads to it. */
    private static List<Install> allOn(
            InnerVolume volume, List<InnerVolume> volumes, BiConsumer<String, IOException> onDamage)
            throws IOException {
        List<Install> found = new ArrayList<>();
        Set<FileId> known = volume.tops();
        for (Deque<FileId> waiting = new ArrayDeque<>(known); !waiting.isEmpty(); ) {
            try {
                Install candidate = new Install(volumes, volume, waiting.remove());
                Optional<FileId> root = candidate.rootInFstab();
                if (root.equals(Optional.of(candidate.top))) {
                    found.add(candidate);
                }
                root.filter(known::add).ifPresent(waiting::add);
            } catch (RefusedException noSuchFile) {
                // Most have no fstab.
            } catch (IOException e) {
                onDamage.accept(volume.name, e);
            }
        }
        return found;
    }

    public FileSystemType type() {
        return rootVolume.type.orElseThrow();
    }

    /** The volumes must stay open for as long as the tree is used. */
    public FileTree assemble(Listener listener) throws IOException {
        MountedTrees trees = new MountedTrees(rootVolume.tree(), top);
        Set<InnerVolume> used = new LinkedHashSet<>(List.of(rootVolume));
        listener.placed(
                FilePath.of("/"),
                rootVolume.name,
                rootEntry.isPresent() ? rootVolume.subvolumeFor(rootEntry.get()) : Optional.empty());
        List<FstabEntry> others = fstab.stream()
                .filter(entry -> !entry.isRoot() && entry.isStored())
                .sorted(Comparator.comparingInt(entry -> entry.folder().steps().size()))
                .toList();
        if (others.size() >= MountedTrees.MOST) {
            throw new UnsupportedException(
                    "/etc/fstab has more than " + MountedTrees.MOST + " file systems",
                    "choose one, with --inside or --subvol");
        }
        for (FstabEntry entry : others) {
            FilePath folder = new FilePath("/" + entry.folder().latin1());
            List<InnerVolume> meant = volumesFor(entry);
            if (meant.isEmpty()) {
                listener.elsewhere(folder, new FilePath(entry.device()));
            } else if (mount(trees, entry, folder, meant, listener)) {
                used.add(meant.get(0));
            }
        }
        volumes.stream().filter(volume -> !used.contains(volume)).forEach(volume -> listener.unused(volume.name));
        for (InnerVolume volume : used) {
            volume.warnings.forEach(
                    warning -> listener.warn(volume.name.isEmpty() ? warning : volume.name + ": " + warning));
        }
        return trees;
    }

    private boolean mount(
            MountedTrees trees, FstabEntry entry, FilePath folder, List<InnerVolume> meant, Listener listener) {
        Optional<FileId> place = Optional.empty();
        try {
            place = Optional.of(new Vfs(trees)
                            .resolve(top, folder.resolve(FileName.DOT), true)
                            .id())
                    .filter(found -> !found.equals(top));
            if (meant.size() > 1 || place.isEmpty()) {
                throw new UnsupportedException(
                        place.isEmpty()
                                ? "that leads to the root"
                                : "several volumes are " + new FilePath(entry.device()));
            }
            InnerVolume volume = meant.get(0);
            trees.mount(place.get(), volume.tree(), volume.topFor(entry));
            listener.placed(folder, volume.name, volume.subvolumeFor(entry));
            return true;
        } catch (IOException e) {
            place.ifPresent(id -> trees.fail(id, e));
            listener.warn("what /etc/fstab has at " + folder + " is left out: " + e.getMessage());
            return false;
        }
    }

    /** Systems name a plaintext after its container, as /dev/mapper/NAME. Only the root's own line shows what that is. */
    private List<InnerVolume> volumesFor(FstabEntry entry) {
        boolean isOnRootVolume =
                rootEntry.filter(root -> root.device().equals(entry.device())).isPresent();
        return isOnRootVolume
                ? List.of(rootVolume)
                : volumes.stream().filter(volume -> isNamed(volume, entry)).toList();
    }

    private static boolean isNamed(InnerVolume volume, FstabEntry entry) {
        return entry.namesLogicalVolume(volume.name)
                || volume.tags.filter(entry::names).isPresent();
    }

    /**
     * The directory of this volume that the fstab has as its root. A name such as /dev/sda2 cannot be checked, and where only the kernel's
     * command line names the root, there is no line at all. Another line must then show that the fstab is not a copy of some other system's.
     */
    private Optional<FileId> rootInFstab() throws IOException {
        boolean belongsHere =
                fstab.stream().anyMatch(line -> volumes.stream().anyMatch(volume -> isNamed(volume, line)));
        if (rootEntry.isEmpty()) {
            return Optional.of(rootVolume.tree().root()).filter(root -> belongsHere && root.equals(top));
        }
        boolean isAlone =
                volumes.stream().filter(volume -> volume.type.isPresent()).count() == 1;
        FstabEntry entry = rootEntry.get();
        boolean mayBeMeant = isNamed(rootVolume, entry)
                || ((belongsHere || isAlone)
                        && !entry.isTag()
                        && volumes.stream().noneMatch(volume -> isNamed(volume, entry)));
        return mayBeMeant ? Optional.of(rootVolume.topFor(entry)) : Optional.empty();
    }

    private List<FstabEntry> readFstab() throws IOException {
        Vfs files = new Vfs(new MountedTrees(rootVolume.tree(), top));
        FileStatus file = files.resolve(top, FilePath.of("/etc/fstab"), true);
        ByteBuffer bytes = ByteBuffer.allocate((int) Math.min(LARGEST_FSTAB, file.size()));
        files.read(file.id(), 0, bytes);
        return FstabEntry.allIn(ISO_8859_1.decode(bytes.flip()).toString());
    }
}
