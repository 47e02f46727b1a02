package org.cryptview.source;

import static java.nio.file.StandardOpenOption.READ;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.OptionalLong;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;

/** An unencrypted image that is read once, from where its stream stands. A pipe or an empty file has no size. */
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
                    name + " is a folder, not an image",
                    "'" + KnownFileSystems.usualImageCommand() + "' makes an image of one");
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

    /** Under dm-crypt, a file system does not mount if its blocks are smaller than the sectors. Nothing is consumed. */
    public int largestSector(User user) throws IOException {
        if (size.isEmpty()) {
            return SectorScheme.CLASSIC_SECTOR;
        }
        byte[] bytes = new byte[START];
        input.read(ByteBuffer.wrap(bytes), input.position());
        Storage start = new MemoryStorage(bytes);
        Content.of(start)
                .filter(EnumSet.of(Content.QCOW2, Content.VHDX, Content.VMDK, Content.E01)::contains)
                .ifPresent(content ->
                        user.warn("this is " + content + ", and stays one; only a raw image can be mounted"));
        return (int) Long.lowestOneBit(size.getAsLong() | Content.largestSector(start));
    }

    /** Fills the buffer, as far as the image reaches. */
    public void readOn(ByteBuffer chunk) throws IOException {
        boolean more = true;
        while (more && chunk.hasRemaining()) {
            more = input.read(chunk) >= 0;
        }
    }
}
