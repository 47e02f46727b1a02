package org.cryptview.fstools.ext4;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.ext4.Ext4Type;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FileSystemTools;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.Resizer;
import org.cryptview.storage.Storage;

/** ext2, ext3 and ext4, with e2fsprogs and fuse2fs. */
public final class Ext4Tools extends FileSystemTools {
    private static final Ext4Type TYPE = new Ext4Type();

    public Ext4Tools() {
        super(TYPE);
    }

    @Override
    public List<String> titles() {
        return List.of("ext2", "ext3", "ext4");
    }

    @Override
    public List<FileSystemDriver> drivers() {
        return List.of(
                new KernelDriver("ext4", true, List.of(), List.of("noload")), new BuiltInDriver(TYPE), new Fuse2fs());
    }

    @Override
    public Optional<String> prepareToWrite(
            FileSystemDriver driver, Storage volume, IOSupplier<Path> source, Consumer<String> warnings)
            throws IOException {
        return new ExtCheck(volume, source, warnings).prepareFor(driver);
    }

    @Override
    public List<Mkfs> makers() {
        return List.of(new Mke2fs(TYPE, "ext4"), new Mke2fs(TYPE, "ext3"), new Mke2fs(TYPE, "ext2"));
    }

    @Override
    public Optional<Resizer> resizer() {
        return Optional.of(new Resize2fs());
    }

    @Override
    public String howToRepair() {
        return E2fsck.HOW_TO_REPAIR;
    }
}
