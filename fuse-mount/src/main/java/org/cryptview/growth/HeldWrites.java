package org.cryptview.growth;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cryptview.storage.Storage;

/**
 * Storage whose old part can be kept as it is while a program works. Writes to it wait in memory, and all others go
 * through. So a crash of that program, or of ours, changes nothing that was there before.
 */
final class HeldWrites implements Storage {
    private static final int SECTOR = 512;

    private final Storage storage;
    private final long oldEnd;

    /** Sectors by their position, in the order in which they were last written. Guarded by this. */
    private final Map<Long, ByteBuffer> held = new LinkedHashMap<>();

    private int lastWrite;

    /** Every transfer must be in whole sectors of 512 bytes, as those of a volume are. */
    HeldWrites(Storage storage, long oldEnd) {
        this.storage = storage;
        this.oldEnd = oldEnd;
    }

    @Override
    public long size() {
        return storage.size();
    }

    @Override
    public synchronized void read(long position, ByteBuffer target) throws IOException {
        ByteBuffer whole = target.slice();
        storage.read(position, target);
        for (int at = 0; at < whole.limit(); at += SECTOR) {
            ByteBuffer sector = held.get(position + at);
            if (sector != null) {
                whole.put(at, sector, 0, SECTOR);
            }
        }
    }

    @Override
    public synchronized void write(long position, ByteBuffer source) throws IOException {
        long at = position;
        for (; at < oldEnd && source.hasRemaining(); at += SECTOR) {
            byte[] sector = new byte[SECTOR];
            source.get(sector);
            held.remove(at);
            held.put(at, ByteBuffer.wrap(sector));
        }
        lastWrite = at == position ? lastWrite : (int) ((at - position) / SECTOR);
        storage.write(at, source);
    }

    @Override
    public void sync() throws IOException {
        storage.sync();
    }

    /** The new part reaches the disk first. The very last write, which makes the rest count, does so last. */
    synchronized void release() throws IOException {
        List<Long> positions = new ArrayList<>(held.keySet());
        storage.sync();
        writeOut(positions.subList(0, positions.size() - lastWrite));
        writeOut(positions.subList(positions.size() - lastWrite, positions.size()));
        held.clear();
        lastWrite = 0;
    }

    /** Neighbours go together, so that no block of the file system is torn. */
    private void writeOut(List<Long> positions) throws IOException {
        for (int from = 0, to = 0; from < positions.size(); from = to) {
            long start = positions.get(from);
            while (to < positions.size() && positions.get(to) == start + (long) (to - from) * SECTOR) {
                to++;
            }
            ByteBuffer run = ByteBuffer.allocate((to - from) * SECTOR);
            positions
                    .subList(from, to)
                    .forEach(position ->
                            run.put(requireNonNull(held.get(position)).duplicate()));
            storage.write(start, run.flip());
        }
        storage.sync();
    }
}
