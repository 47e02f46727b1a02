package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.Superblocks;
import org.cryptview.storage.Storage;

/** NTFS, as far as its state goes. */
public final class NtfsType implements FileSystemType {
    /* The fields of the boot sector. */
    private static final int BYTES_PER_SECTOR = 11;
    private static final int TOTAL_SECTORS = 40;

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
        ByteBuffer boot = Superblocks.read(volume, 0, 512);
        return FileSystemState.ofSize(boot.getLong(TOTAL_SECTORS), boot.getChar(BYTES_PER_SECTOR));
    }
}
