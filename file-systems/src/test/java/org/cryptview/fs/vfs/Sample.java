package org.cryptview.fs.vfs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.cryptview.fs.Shell;
import org.cryptview.fs.SmallImages;
import org.cryptview.fs.exfat.ExFatType;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.storage.MemoryStorage;

/** The same small tree in each file system that has a driver, made and checked by that file system's own tools. */
enum Sample {
    EXT4("mke2fs -qF -t ext4 -b 1024 -d tree image 4M", "e2fsck -fn image"),
    EXT2("mke2fs -qF -t ext2 -b 1024 -d tree image 4M", "e2fsck -fn image"),
    FAT12("mkfs.fat -F 12 -C image 2000; mcopy -s -i image tree/* ::", "fsck.fat -n image"),
    FAT32("mkfs.fat -F 32 -s 1 -C image 34000; mcopy -s -i image tree/* ::", "fsck.fat -n image"),
    /** No program fills one without a mount, so our driver does. The integration tests have Windows' and Linux's. */
    EXFAT("truncate -s 8M image; mkfs.exfat -c 512 image", "fsck.exfat -n image"),
    /** These three take a mount to fill, so each is a copy of the tree that was made once, with cp -r. */
    NTFS("", ""),
    BTRFS("", ""),
    XFS("", "");

    static final String TREE = """
            export LC_ALL=C.UTF-8; mkdir -p tree/a/b tree/many; echo deep >tree/a/b/deep; seq 9000 >tree/numbers
            echo text >"tree/$(printf 'bl\\303\\245')"; seq -f 'tree/many/a long name %g' 300 | tr '\\n' '\\0' | xargs -0 touch
            """;

    static final String LINKS = """
            ln -s a/b tree/relative; ln -s /a/b/deep tree/a/absolute; ln -s ../../../../numbers tree/a/outward
            ln -s loop tree/loop; ln -s nowhere tree/dangling
            """;

    private final String making;
    private final String checking;

    Sample(String making, String checking) {
        this.making = making;
        this.checking = checking;
    }

    boolean hasSymbolicLinks() {
        return making.startsWith("mke2fs") || making.isEmpty();
    }

    /** Makes the file "image" in a folder. */
    byte[] make(Path folder) throws IOException {
        Shell.run(folder, TREE + (hasSymbolicLinks() ? LINKS : "") + making);
        if (making.isEmpty()) {
            Files.write(folder.resolve("image"), SmallImages.stored("contract." + name().toLowerCase(Locale.ROOT)));
        }
        byte[] image = Files.readAllBytes(folder.resolve("image"));
        if (this == EXFAT) {
            try (Vfs files = new Vfs(
                    new ExFatType().openToWrite(new MemoryStorage(image), OpenOptions.AS_ROOT, warning -> {}))) {
                copy(folder.resolve("tree"), files, files.root());
            }
            Files.write(folder.resolve("image"), image);
        }
        return image;
    }

    void assertClean(byte[] image, Path folder) throws IOException {
        Files.write(folder.resolve("image"), image);
        assertThat(Shell.run(folder, checking)).doesNotContain("? no");
    }

    /** Whether our driver writes to it. */
    boolean isWritable() {
        return !making.isEmpty();
    }

    private static void copy(Path from, Vfs files, FileId to) throws IOException {
        try (Stream<Path> children = Files.list(from)) {
            for (Path child : children.toList()) {
                boolean isFolder = Files.isDirectory(child);
                FileName name = new FileName(
                        URLDecoder.decode(child.toUri().getRawPath().replaceAll(".*/(?=.)|/$", ""), ISO_8859_1));
                FileId made = files.create(to, name, NewFile.of(isFolder ? 0x41ed : 0x81a4, 0, 0))
                        .id();
                if (isFolder) {
                    copy(child, files, made);
                } else {
                    files.write(made, 0, ByteBuffer.wrap(Files.readAllBytes(child)));
                }
            }
        }
    }
}
