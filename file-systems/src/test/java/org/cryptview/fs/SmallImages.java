package org.cryptview.fs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.cryptview.fs.btrfs.BtrfsImage;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/** Small file systems with a little of everything, for tests that damage them. */
public final class SmallImages {
    private SmallImages() {}

    /** By the name of a target of scripts/fuzz. FAT and exFAT are dirty, so that a writer checks them. */
    public static byte[] named(String name, Path folder) throws IOException {
        if (name.equals("ntfs")) {
            return ntfs();
        }
        if (name.equals("btrfs")) {
            return BtrfsImage.withUncheckedCompression();
        }
        if (name.startsWith("xfs")) {
            return stored(name.equals("xfs") ? "small.xfs" : "small4.xfs");
        }
        byte[] image = name.equals("fat") ? fat(folder) : exFat(folder);
        image[name.equals("fat") ? 37 : 106] |= (byte) (name.equals("fat") ? 1 : 2);
        return image;
    }

    /**
     * The tables begin at bytes 512 and 1024, and the top folder at 1536. "Folder" has its first two slots and cluster 2. "FILE" has the
     * next slot, and the clusters 3 to 5. "Folder/A longer name" has cluster 6.
     */
    public static byte[] fat(Path folder) throws IOException {
        Shell.run(folder, "mkfs.fat -a -s 1 -r 16 -C image 100");
        return filled(folder);
    }

    /** The same files, of which "Folder" has the slots 3 to 5 of the top folder, and "FILE" 6 to 8. */
    public static byte[] exFat(Path folder) throws IOException {
        Shell.run(folder, "truncate -s 3M image; mkfs.exfat -c 512 -b 4096 image");
        return filled(folder);
    }

    /** What windows_sample, in the integration tests' windows.sh, has made with ntfs-3g and wimlib. */
    public static byte[] ntfs() throws IOException {
        return stored("small.ntfs");
    }

    /** One that takes a mount to make. Those of Btrfs and XFS are from the integration tests' linux-disks.sh. */
    public static byte[] stored(String name) throws IOException {
        try (InputStream packed = new GZIPInputStream(SmallImages.class.getResourceAsStream("/" + name + ".gz"))) {
            return packed.readAllBytes();
        }
    }

    private static byte[] filled(Path folder) throws IOException {
        byte[] image = Files.readAllBytes(folder.resolve("image"));
        Storage volume = new MemoryStorage(image);
        WritableType type = (WritableType) FileSystemTypes.in(volume).orElseThrow();
        try (Vfs files = new Vfs(type.openToWrite(volume, OpenOptions.AS_ROOT, warning -> {}))) {
            FileId inner = files.create(files.root(), FileName.of("Folder"), NewFile.of(0x41ed, 0, 0))
                    .id();
            files.write(
                    files.create(files.root(), FileName.of("FILE"), NewFile.of(0x81a4, 0, 0))
                            .id(),
                    0,
                    UTF_8.encode("a".repeat(1500)));
            files.write(
                    files.create(inner, FileName.of("A longer name"), NewFile.of(0x81a4, 0, 0))
                            .id(),
                    0,
                    UTF_8.encode("text"));
        }
        return image;
    }
}
