package org.cryptview.route;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.cryptview.volume.Volume;

/** The end of a {@link Route}: a volume, or a part of one. Closing it wipes its keys. */
public final class Plaintext implements Storage, AutoCloseable {
    private final Volume volume;
    private final Storage bytes;
    private final List<Run> inside;
    private final int sectorSize;

    Plaintext(Volume volume, List<Run> inside, List<Run> guarded) {
        Storage whole = guarded.isEmpty() ? volume : new Guarded(volume, guarded);
        this.volume = volume;
        this.inside = inside;
        this.bytes = Part.of("", inside).on(whole);
        long edges =
                inside.stream().mapToLong(run -> run.start() | run.length()).reduce(0, (one, other) -> one | other);
        this.sectorSize =
                bytes.equals(whole) ? volume.sectorSize() : (int) Long.lowestOneBit(edges | volume.sectorSize());
    }

    /** The volume's sector size, or less if the part does not lie in whole sectors. */
    public int sectorSize() {
        return sectorSize;
    }

    /** Whether writes are allowed. */
    public boolean isWritable() {
        return volume.isWritable();
    }

    /** Whether it was opened to have holes. */
    public boolean isSparse() {
        return volume.isSparse();
    }

    /** As {@link Volume#replayJournal}. */
    public void replayJournal() throws IOException {
        volume.replayJournal();
    }

    @Override
    public long size() {
        return bytes.size();
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        bytes.read(position, target);
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        if (source.remaining() > size() - position) {
            throw new StorageFullException(
                    "cannot write " + source.remaining() + " bytes at " + position + ": the volume ends at " + size(),
                    null);
        }
        bytes.write(position, source);
    }

    /** See {@link Volume#beginBatch}. */
    public Closeable beginBatch() {
        return volume.beginBatch();
    }

    @Override
    public void punchHole(long position, long length) throws IOException {
        bytes.punchHole(position, length);
    }

    @Override
    public void prefetch(long position, int length) {
        bytes.prefetch(position, length);
    }

    @Override
    public List<Run> reservedRanges() {
        List<Run> ranges = new ArrayList<>();
        long offset = 0;
        for (Run run : inside) {
            for (Run reserved : volume.reservedRanges()) {
                long start = Math.max(run.start(), reserved.start());
                long end = Math.min(run.end(), reserved.end());
                if (start < end) {
                    ranges.add(new Run(offset + start - run.start(), end - start));
                }
            }
            offset += run.length();
        }
        return ranges;
    }

    @Override
    public boolean isRemote() {
        return volume.isRemote();
    }

    @Override
    public void sync() throws IOException {
        bytes.sync();
    }

    @Override
    public void close() {
        volume.close();
    }
}
