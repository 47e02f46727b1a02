package org.cryptview.source.file;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.cryptview.source.file.SectorChanges.CHECKSUM;
import static org.cryptview.source.file.SectorChanges.SECTOR;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.claim.ClaimMarks;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;

/**
 * The write-ahead log that {@code resize} keeps after a container's new end, so that all its changes to the old file
 * system happen or none does. docs/formats.md gives the layout.
 *
 * <p>A header, shorter than a sector, is written first. The room for the body is then added in one step, and is a power
 * of two. So the file's length alone leads to the header, however little of the body has reached the disk, and a file of
 * whole sectors is known to have no record without a read.
 *
 * <p>Whoever calls a method that writes must be the one writer of the whole file.
 */
public final class ResizeRecord {
    private static final ByteBuffer MAGIC = ByteBuffer.wrap("cryptview resize".getBytes(US_ASCII));
    private static final int VERSION = 1;
    private static final int END_AT = 16;
    private static final int VERSION_AT = 24;
    private static final int DATA_OFFSET_AT = 28;
    private static final int SUPERBLOCK_CHECKSUM_AT = 36;
    private static final int HEADER = ClaimMarks.RESIZE_RECORD_HEADER;

    /** The largest sector, so that a program that knows nothing of records still finds a whole number of them. */
    private static final long SMALLEST_ROOM = 4096;

    /** Each file system that we grow states its size within so many bytes of its start. */
    private static final int SUPERBLOCK_AREA = 2048;

    private final Path path;
    private final Storage file;
    private final Run data;
    private final Optional<SectorChanges> pending;
    private final boolean stale;

    private ResizeRecord(Path path, Storage file, Run data, Optional<SectorChanges> pending, boolean stale) {
        this.path = path;
        this.file = file;
        this.data = data;
        this.pending = pending;
        this.stale = stale;
    }

    /** Whether the file has a record, in whatever state. */
    static boolean isIn(Storage file) throws IOException {
        return header(file).isPresent();
    }

    /** Reads the record of an open file, if it has one, and compares it with the container. */
    public static Optional<ResizeRecord> read(Path path, Storage file) throws IOException {
        Optional<ByteBuffer> found = header(file);
        if (found.isEmpty()) {
            return Optional.empty();
        }
        ByteBuffer header = found.get();
        long end = header.getLong(END_AT);
        long dataOffset = header.getLong(DATA_OFFSET_AT);
        if (header.getInt(VERSION_AT) > VERSION) {
            throw new UnsupportedException(
                    "a later version of cryptview was interrupted while it resized " + path,
                    "run its resize command again");
        }
        if (dataOffset < 0 || dataOffset > end - SUPERBLOCK_AREA) {
            return Optional.empty();
        }
        Run data = new Run(dataOffset, end - dataOffset);
        if (file.size() == end + HEADER) {
            return Optional.of(new ResizeRecord(path, file, data, Optional.empty(), false));
        }
        Optional<SectorChanges> body;
        try (FileChannel channel = FileChannel.open(path, READ)) {
            body = SectorChanges.decode(
                    new BufferedInputStream(Channels.newInputStream(channel.position(end + SECTOR))), data);
        }
        // A torn body changes nothing. But another program takes its room for a part of the volume, and may have let
        // the file system grow into it.
        boolean fits = body.isPresent()
                ? body.get().stillFit(file)
                : superblockChecksum(file, data).equals(header.slice(SUPERBLOCK_CHECKSUM_AT, CHECKSUM));
        return Optional.of(new ResizeRecord(path, file, data, fits ? body : Optional.empty(), !fits));
    }

    private static Optional<ByteBuffer> header(Storage file) throws IOException {
        if (file.size() % SECTOR != HEADER) {
            return Optional.empty();
        }
        long last = file.size() - HEADER;
        for (long room = 0; room >= 0 && room <= last; room = room == 0 ? SMALLEST_ROOM : room << 1) {
            ByteBuffer header = file.read(last - room, HEADER);
            if (header.slice(0, END_AT).equals(MAGIC) && header.getLong(END_AT) == last - room) {
                return Optional.of(header);
            }
        }
        return Optional.empty();
    }

    private static ByteBuffer superblockChecksum(Storage file, Run data) throws IOException {
        return SectorChanges.checksum(file.read(data.start(), SUPERBLOCK_AREA));
    }

    /** Whether a file of this length may end in a header that a power cut has kept from the disk. */
    public static boolean mayHaveLostHeader(long length) {
        return length % SECTOR == HEADER;
    }

    /**
     * Gives the container its new length, by writing a record's header there.
     *
     * @param data where the volume is to lie
     */
    public static void begin(Path path, Run data, Resources resources) throws IOException {
        ByteBuffer header = ByteBuffer.allocate(HEADER)
                .put(MAGIC.duplicate())
                .putLong(data.end())
                .putInt(VERSION)
                .putLong(data.start())
                .put(superblockChecksum(ContainerFiles.open(path, false, resources), data));
        try (FileChannel channel = FileChannel.open(path, WRITE)) {
            for (header.flip(); header.hasRemaining(); ) {
                channel.write(header, data.end() + header.position());
            }
            channel.force(true);
        }
    }

    /** Adds the body to a record that was begun. If this fails, the container stays as it was. */
    public static ResizeRecord commit(Path path, Run data, SectorChanges changes, Resources resources)
            throws IOException {
        long room = Math.max(SMALLEST_ROOM, Long.highestOneBit(SECTOR + changes.encodedLength()) << 1);
        try {
            setLength(path, data.end() + room + HEADER);
            Storage file = ContainerFiles.open(path, true, resources);
            ByteArrayOutputStream body = new ByteArrayOutputStream();
            changes.encode(body);
            file.write(data.end() + SECTOR, ByteBuffer.wrap(body.toByteArray()));
            file.sync();
            return new ResizeRecord(path, file, data, Optional.of(changes), false);
        } catch (IOException e) {
            setLength(path, data.end() + HEADER);
            throw e;
        }
    }

    /** The bytes of plaintext that the resize was to end with. */
    public long volumeSize() {
        return data.length();
    }

    /** Whether another program has written to the container since. Such a record is never applied. */
    public boolean isStale() {
        return stale;
    }

    /** The container as if the record had been applied; or, if that is stale, as the other program has seen it. */
    public Storage container() {
        Storage container = file.slice(0, stale ? file.size() - HEADER : data.end());
        return pending.map(changes -> changes.shownOver(container)).orElse(container);
    }

    /** Applies a whole body, and removes a whole or torn one. The header stays, to tell that a resize is under way. */
    public void dropBody() throws IOException {
        applyAndCut(data.end() + HEADER);
    }

    /** The same, but nothing stays. */
    public void finish() throws IOException {
        applyAndCut(data.end());
    }

    private void applyAndCut(long length) throws IOException {
        if (stale) {
            throw new Failure(
                    "a resize of " + path + " was interrupted, and another program has written to it since",
                    "it can be read as it is; to check its file system and finish, run: cryptview resize "
                            + PrintableText.word(path.toString()) + " --size " + volumeSize());
        }
        if (pending.isPresent()) {
            try {
                // The process that wrote the record may have been killed before it had synced it.
                file.sync();
                pending.get().applyTo(file);
                file.sync();
            } catch (IOException e) {
                throw new Failure(
                        "cannot finish the resize of " + path + ": " + Failure.reason(e),
                        "nothing is lost, and it can be read; once that is mended, the next command that writes to it finishes");
            }
        }
        setLength(path, length);
    }

    /**
     * Removes a stale record without applying it.
     *
     * @param roomIsInUse whether the file system may have grown into the record, whose room then stays in the volume
     */
    public void discard(boolean roomIsInUse) throws IOException {
        setLength(path, roomIsInUse ? file.size() - HEADER : data.end());
    }

    /** Cuts or lengthens a file in one step, and syncs it. */
    public static void setLength(Path path, long length) throws IOException {
        try (FileChannel channel = FileChannel.open(path, WRITE)) {
            if (channel.truncate(length).size() < length) {
                channel.write(ByteBuffer.allocate(1), length - 1);
            }
            channel.force(true);
        }
    }
}
