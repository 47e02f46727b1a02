package org.cryptview.task.create;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.Storage;

/** A private, sparse file in which another program makes an image. On Linux it need not even have a name. */
final class ScratchImage implements Closeable {
    private static final int CHUNK = 1 << 20;
    private static final int BLOCK = 4096;

    private final Path folder = Files.createTempDirectory("cryptview", PrivateFiles.FOLDER);
    private final Path named = folder.resolve("image");
    private final Resources resources = new Resources();
    private final NativeFile descriptor;
    private final FileChannel channel;
    private final Path path;
    private final boolean holesAreUnwritten;

    ScratchImage(long size, boolean nameless) throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(this::dropName));
        channel = resources.add(FileChannel.open(PrivateFiles.touch(named), READ, WRITE));
        descriptor = resources.add(new NativeFile(named, NativeFile.READ_ONLY));
        boolean unlinked = nameless && Files.isDirectory(Path.of("/proc/self/fd"));
        path = unlinked ? descriptor.lastingName() : named;
        if (unlinked) {
            dropName();
        }
        holesAreUnwritten = keepsZeros();
        channel.truncate(0).write(ByteBuffer.allocate(1), size - 1);
    }

    /** A file system that compresses turns written zeros into holes, which could then not be left out. */
    private boolean keepsZeros() throws IOException {
        channel.write(ByteBuffer.allocate(CHUNK), 0);
        channel.force(false);
        return descriptor.nextData(0).equals(OptionalLong.of(0)) && descriptor.nextHole(0) >= CHUNK;
    }

    Path path() {
        return path;
    }

    Storage storage() throws IOException {
        return resources.add(FileStorage.openReadOnly(path));
    }

    /** The end of what was written, leaving aside the last block, which only gives the file its length. */
    long endOfData(long size) throws IOException {
        long end = holesAreUnwritten ? 0 : size;
        for (long data = 0;
                end < size && data < size - 16 * BLOCK;
                data = descriptor.nextData(end).orElse(size)) {
            end = Math.max(data + BLOCK, descriptor.nextHole(data));
        }
        return end;
    }

    /**
     * Copies the image.
     *
     * @param sparse whether its maker has written every byte that it counts on, so that the holes may stay noise
     */
    void copyTo(Storage volume, boolean sparse, LongConsumer progress) throws IOException {
        boolean skipping = sparse && holesAreUnwritten;
        ByteBuffer chunk = ByteBuffer.allocateDirect(CHUNK);
        for (long at = 0; at < volume.size(); ) {
            long data = skipping ? descriptor.nextData(at).orElse(volume.size()) : at;
            long start = Math.min(volume.size(), Math.max(at, data - data % BLOCK));
            long hole = skipping && data < volume.size() ? descriptor.nextHole(data) : volume.size();
            long end = Math.min(Math.min(volume.size(), start + CHUNK), hole + Math.floorMod(-hole, BLOCK));
            chunk.clear().limit((int) (end - start));
            while (chunk.hasRemaining()) {
                if (channel.read(chunk, start + chunk.position()) < 0) {
                    throw new EOFException("the new file system's image was cut short");
                }
            }
            volume.write(start, chunk.flip());
            progress.accept(end - at);
            at = end;
        }
    }

    @Override
    public void close() throws IOException {
        dropName();
        resources.close();
    }

    private void dropName() {
        PrivateFiles.deleteTree(folder.toFile());
    }
}
