package org.cryptview.fs;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.fs.btrfs.BtrfsType;
import org.cryptview.fs.exfat.ExFatType;
import org.cryptview.fs.ext4.Ext4Type;
import org.cryptview.fs.fat.FatType;
import org.cryptview.fs.ntfs.NtfsType;
import org.cryptview.fs.squashfs.SquashFsType;
import org.cryptview.fs.xfs.XfsType;
import org.cryptview.storage.Storage;

/** The list of the types of file system. */
public final class FileSystemTypes {
    public static final List<FileSystemType> ALL = List.of(
            new Ext4Type(),
            new XfsType(),
            new BtrfsType(),
            new NtfsType(),
            new ExFatType(),
            new FatType(),
            new SquashFsType());

    private FileSystemTypes() {}

    /** The one that a volume holds, by its signature. */
    public static Optional<FileSystemType> in(Storage volume) throws IOException {
        Optional<Content> content = Content.of(volume);
        return ALL.stream()
                .filter(type -> content.equals(Optional.of(type.signature())))
                .findFirst();
    }
}
