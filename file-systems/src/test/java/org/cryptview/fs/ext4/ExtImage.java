package org.cryptview.fs.ext4;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.fs.Shell;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/** A file system with blocks of 1 KiB that e2fsprogs makes, changes and checks in a file, and our driver uses in memory. */
final class ExtImage {
    static final int BLOCK = 1024;

    private final Path folder;
    private byte[] bytes;

    /** It holds what a shell script has made in its working folder. */
    ExtImage(Path folder, String options, String script) throws IOException {
        this(
                folder,
                "mkdir tree; (cd tree; %s); mke2fs -qF -t ext4 -b 1024 -N 128 %s -d tree image 8M"
                        .formatted(script, options));
    }

    /** The script makes the file "image" itself. */
    ExtImage(Path folder, String script) throws IOException {
        this.folder = folder;
        sh(script);
    }

    static Vfs openToWrite(Storage volume) throws IOException {
        return new Vfs(new Ext4Type().openToWrite(volume, OpenOptions.AS_ROOT, warning -> {}));
    }

    /** As it is, with no recovery. */
    static Vfs openToRead(Storage volume) throws IOException {
        return new Vfs(Ext4Type.open(volume, false, OpenOptions.AS_ROOT));
    }

    byte[] bytes() {
        return bytes;
    }

    Storage storage() {
        return new MemoryStorage(bytes);
    }

    /** Runs commands of debugfs, separated by semicolons, and returns the last line that they print. */
    String debugfs(String commands) throws IOException {
        Files.writeString(folder.resolve("commands"), commands.replace("; ", "\n") + "\n");
        return sh("debugfs -wf commands image 2>/dev/null | tail -n1");
    }

    /** Where a block of a file begins. */
    int offsetOf(String file, int block) throws IOException {
        return BLOCK * Integer.parseInt(debugfs("bmap " + file + " " + block));
    }

    void assertClean() throws IOException {
        assertThat(sh("e2fsck -fn -E no_optimize_extents image")).doesNotContain("? no");
    }

    /** Runs a script in the folder where it is the file "image". */
    String sh(String script) throws IOException {
        Path image = folder.resolve("image");

        if (bytes != null) {
            Files.write(image, bytes);
        }
        String said = Shell.run(folder, script);
        byte[] now = Files.readAllBytes(image);
        bytes = bytes == null ? now : bytes;
        System.arraycopy(now, 0, bytes, 0, now.length);
        return said;
    }
}
