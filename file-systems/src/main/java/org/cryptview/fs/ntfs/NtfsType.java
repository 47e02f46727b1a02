package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.util.function.Consumer;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.storage.Storage;

/** NTFS. Writing is left to ntfs-3g and the kernel. */
public final class NtfsType implements ReadableType {
    @Override
    public String name() {
        return "ntfs";
    }

    @Override
    public Content signature() {
        return Content.NTFS;
    }

    @Override
    public boolean hasOwners() {
        return false;
    }

    @Override
    public FileSystemState state(Storage volume) throws IOException {
        NtfsBootSector boot = NtfsBootSector.read(volume);
        return FileSystemState.ofSize(boot.sectors(), boot.sectorSize());
    }

    @Override
    public FileTree openToRead(Storage volume, OpenOptions options, Consumer<String> warnings) throws IOException {
        NtfsVolume opened = new NtfsVolume(volume);
        FileTree files = new NtfsFileTree(opened, options);
        ShutdownCheck.warningFor(opened).ifPresent(warnings);
        return files;
    }
}
