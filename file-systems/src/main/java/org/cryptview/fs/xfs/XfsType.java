package org.cryptview.fs.xfs;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemTags;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.storage.Storage;

/** XFS of the versions 4 and 5, to be read. */
public final class XfsType implements ReadableType {

    @Override
    public String name() {
        return "xfs";
    }

    @Override
    public Content signature() {
        return Content.XFS;
    }

    @Override
    public FileSystemState state(Storage volume) throws IOException {
        XfsSuperblock superblock = XfsSuperblock.read(volume);
        return FileSystemState.ofSize(superblock.blocks(), superblock.blockSize())
                .withLog(XfsLog.isUnclean(volume, superblock));
    }

    @Override
    public Optional<FileSystemTags> tags(Storage volume) throws IOException {
        return Optional.of(XfsSuperblock.read(volume).tags());
    }

    @Override
    public FileTree openToRead(Storage volume, OpenOptions options, Consumer<String> warnings) throws IOException {
        XfsSuperblock superblock = XfsSuperblock.read(volume);
        superblock.check(volume);
        if (superblock.hasExternalLog()) {
            warnings.accept(
                    "the file system's log is on another device, so the latest changes may be missing if it was not unmounted cleanly");
        }
        if (superblock.hasRealTimeDevice()) {
            warnings.accept(
                    "the file system has a real-time device, and the files that have their data there cannot be read");
        }
        return new XfsFileTree(new XfsVolume(volume, superblock));
    }
}
