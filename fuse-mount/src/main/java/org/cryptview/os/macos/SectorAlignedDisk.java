package org.cryptview.os.macos;

import java.io.Flushable;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.storage.Storage;

/** Any offset and length, on a disk that takes only whole sectors. */
record SectorAlignedDisk(Storage disk, int sectorSize, Flushable cache) implements Storage {
    @Override
    public long size() {
        return disk.size();
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        if (isWhole(position, target)) {
            disk.read(position, target);
        } else {
            target.put(around(position, target).slice((int) (position % sectorSize), target.remaining()));
        }
    }

    /** Writes take turns, since one that patches a sector must not undo another. */
    @Override
    public synchronized void write(long position, ByteBuffer source) throws IOException {
        if (isWhole(position, source)) {
            disk.write(position, source);
        } else {
            int inside = (int) (position % sectorSize);
            disk.write(
                    position - inside,
                    around(position, source).position(inside).put(source).rewind());
        }
    }

    @Override
    public void sync() throws IOException {
        cache.flush();
    }

    private boolean isWhole(long position, ByteBuffer buffer) {
        return position % sectorSize == 0 && buffer.remaining() % sectorSize == 0;
    }

    private ByteBuffer around(long position, ByteBuffer buffer) throws IOException {
        int length = (int) (position % sectorSize) + buffer.remaining();
        return disk.read(position - position % sectorSize, length + Math.floorMod(-length, sectorSize));
    }
}
