package org.cryptview.fs.squashfs;

import java.io.IOException;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.Superblocks;
import org.cryptview.storage.Storage;

/** SquashFS, as far as its state goes. */
public final class SquashFsType implements FileSystemType {
    /** The field of struct squashfs_super_block. */
    private static final int BYTES_USED = 40;

    @Override
    public String name() {
        return "squashfs";
    }

    @Override
    public Content signature() {
        return Content.SQUASHFS;
    }

    @Override
    public FileSystemState state(Storage volume) throws IOException {
        return FileSystemState.ofSize(Superblocks.read(volume, 0, 96).getLong(BYTES_USED), 1);
    }
}
