package org.cryptview.fs.xfs;

import java.io.IOException;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemType;
import org.cryptview.storage.Storage;

/** XFS, as far as its state goes. */
public final class XfsType implements FileSystemType {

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
}
