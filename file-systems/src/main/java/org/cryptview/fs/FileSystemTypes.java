package org.cryptview.fs;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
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

    /** The same, for a caller that needs our driver. It is told if the files may not be whole. */
    public static ReadableType readerFor(Storage volume, Consumer<String> warnings) throws IOException {
        if (!(in(volume).orElse(null) instanceof ReadableType type)) {
            throw new UnsupportedException(
                    "the volume holds " + contentOf(volume) + ", whose files cryptview does not read by itself",
                    "'cryptview open' mounts other file systems, and 'cryptview decrypt' writes an image");
        }
        type.state(volume).warningsForReader(type.replaysLogInMemory()).forEach(warnings);
        return type;
    }

    public static WritableType writerFor(Storage volume) throws IOException {
        if (!(in(volume).orElse(null) instanceof WritableType type)) {
            throw new UnsupportedException(
                    "the volume holds " + contentOf(volume) + ", which cryptview does not write to by itself",
                    "'cryptview open' mounts it with another driver, if there is one");
        }
        type.state(volume).checkFits(volume.size());
        return type;
    }

    private static String contentOf(Storage volume) throws IOException {
        return Content.of(volume).map(Content::toString).orElse("nothing recognisable");
    }
}
