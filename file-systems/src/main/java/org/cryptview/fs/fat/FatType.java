package org.cryptview.fs.fat;

import java.io.IOException;
import java.util.function.Consumer;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.storage.Storage;

/** FAT12, FAT16 and FAT32, with long names. */
public final class FatType implements ReadableType {

    @Override
    public String name() {
        return "vfat";
    }

    @Override
    public Content signature() {
        return Content.FAT;
    }

    @Override
    public boolean hasOwners() {
        return false;
    }

    @Override
    public FileSystemState state(Storage volume) throws IOException {
        FatBootSector boot = FatBootSector.read(volume);
        return FileSystemState.ofSize(boot.sectors(), boot.sectorSize());
    }

    @Override
    public FileTree openToRead(Storage volume, OpenOptions options, Consumer<String> warnings) throws IOException {
        return new FatFileTree(volume, options);
    }
}
