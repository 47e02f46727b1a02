package org.cryptview.fs.exfat;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.Superblocks;
import org.cryptview.storage.Storage;

/** exFAT, as far as its state goes. */
public final class ExFatType implements FileSystemType {
    /* The fields of the boot sector. */
    private static final int VOLUME_LENGTH = 72;
    private static final int BYTES_PER_SECTOR_SHIFT = 108;

    @Override
    public String name() {
        return "exfat";
    }

    @Override
    public Content signature() {
        return Content.EXFAT;
    }

    @Override
    public boolean hasOwners() {
        return false;
    }

    @Override
    public FileSystemState state(Storage volume) throws IOException {
        ByteBuffer boot = Superblocks.read(volume, 0, 512);
        return FileSystemState.ofSize(boot.getLong(VOLUME_LENGTH), 1L << (boot.get(BYTES_PER_SECTOR_SHIFT) & 0x1f));
    }
}
