package org.cryptview.fs.btrfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.Superblocks;
import org.cryptview.storage.Storage;

/** Btrfs, as far as its state goes. */
public final class BtrfsType implements FileSystemType {
    private static final int SUPERBLOCK = 65_536;

    /* The fields of struct btrfs_super_block. The size is this device's share, and a log tree has a root only until it is replayed. */
    private static final int LOG_ROOT = 96;
    private static final int DEVICE_BYTES = 209;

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
        ByteBuffer superblock = Superblocks.read(volume, SUPERBLOCK, 512);
        return FileSystemState.ofSize(superblock.getLong(DEVICE_BYTES), 1).withLog(superblock.getLong(LOG_ROOT) != 0);
    }
}
