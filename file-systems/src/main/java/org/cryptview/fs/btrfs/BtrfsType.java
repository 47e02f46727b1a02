package org.cryptview.fs.btrfs;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemTags;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Location;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.Storage;

/** Btrfs on one device, to be read. */
public final class BtrfsType implements ReadableType {
    @Override
    public String name() {
        return "btrfs";
    }

    @Override
    public Content signature() {
        return Content.BTRFS;
    }

    @Override
    public FileSystemState state(Storage volume) throws IOException {
        return BtrfsSuperblock.read(volume).state();
    }

    @Override
    public Optional<FileSystemTags> tags(Storage volume) throws IOException {
        return Optional.of(BtrfsSuperblock.read(volume).tags());
    }

    @Override
    public boolean hasSubvolumes() {
        return true;
    }

    @Override
    public FileTree openToRead(Storage volume, OpenOptions options, Consumer<String> warnings) throws IOException {
        BtrfsVolume opened = new BtrfsVolume(volume, warnings);
        RootTree roots = opened.roots();
        long shown = options.subvolume().isPresent()
                ? named(opened, options.subvolume().get())
                : roots.defaultSubvolume();
        if (options.subvolume().isEmpty() && shown != RootTree.TOP) {
            warnings.accept(onlyTheDefault(roots.pathOf(shown).toString()));
        }
        return new BtrfsFileTree(opened, shown);
    }

    /** The warning for a default subvolume that is not the top. */
    public static String onlyTheDefault(String path) {
        return "this is only the default Btrfs subvolume, " + path + ", and there are subvolumes outside it:"
                + " --subvol / shows them all, and --subvol PATH one";
    }

    private static long named(BtrfsVolume volume, FilePath path) throws IOException {
        BtrfsFileTree all = new BtrfsFileTree(volume, RootTree.TOP);
        try (Location found = Location.of(new Vfs(all), path, true)) {
            return all.subvolumeAt(found.existing().id());
        } catch (RefusedException none) {
            throw new UnsupportedException(
                    "the file system has no subvolume " + path, "--subvol / shows every subvolume as a folder");
        }
    }
}
