package org.cryptview.task.create;

import static java.nio.file.StandardOpenOption.READ;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.Resources;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.user.StandardStreams;

/**
 * A plain image that is read once, from where its stream stands.
 *
 * @param size absent for a pipe, and for an empty file
 */
public record InputImage(Path path, FileChannel input, OptionalLong size) {
    /** Enough to tell any file system by. */
    private static final int START = 128 * 1024;

    /** Opens a file or a disk; "-" is standard input. */
    public static InputImage named(Path name, Resources resources) throws IOException {
        if (name.toString().equals("-")) {
            return of(
                    Path.of("/dev/stdin"), resources.add(StandardStreams.input().getChannel()));
        }
        if (Files.isDirectory(name)) {
            throw new UnsupportedException(
                    name + " is a folder, not an image", "'mkfs.ext4 -d FOLDER IMAGE SIZE' makes an image of one");
        }
        return of(name, resources.add(FileChannel.open(name, READ)));
    }

    private static InputImage of(Path path, FileChannel input) {
        try {
            long size = input.size() - input.position();
            return new InputImage(path, input, size > 0 ? OptionalLong.of(size) : OptionalLong.empty());
        } catch (IOException cannotSeek) {
            return new InputImage(path, input, OptionalLong.empty());
        }
    }

    /** Its first bytes, which stay to be read. It must have a size. */
    Storage start() throws IOException {
        byte[] start = new byte[START];
        input.read(ByteBuffer.wrap(start), input.position());
        return new MemoryStorage(start);
    }

    /** Fills the buffer, as far as the image reaches. */
    void readOn(ByteBuffer chunk) throws IOException {
        boolean more = true;
        while (more && chunk.hasRemaining()) {
            more = input.read(chunk) >= 0;
        }
    }
}
