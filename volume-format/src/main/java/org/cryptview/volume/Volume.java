package org.cryptview.volume;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.jspecify.annotations.Nullable;

/**
 * The plaintext of a container: any offset and length, from any number of threads.
 *
 * <p>It caches nothing. A write has reached the storage when it returns. Closing the volume wipes its keys, and
 * empties its journal if it has one. The storage stays open until then and after, and stays the caller's.
 */
public final class Volume implements Storage, AutoCloseable {
    private final Storage storage;
    private final Layout layout;
    private final boolean writable;
    private final boolean sparse;
    private final long size;
    private final NavigableMap<Long, Region> regionsByStart = new TreeMap<>();
    /** Absent if nothing is encrypted; the key then does not matter. */
    private final @Nullable WholeSectors sectors;

    private final RangeLock lock = new RangeLock();

    private Volume(Storage storage, Layout layout, Secret key, Access access, boolean sparse, Accelerator accelerator) {
        this.storage = storage;
        this.sparse = sparse && layout.scheme().spec().authentication().isEmpty();
        this.layout = layout;
        this.writable = access != Access.READ_ONLY
                && layout.readOnlyReason().isEmpty()
                && layout.regions().stream().noneMatch(Region.Reencrypting.class::isInstance);
        this.sectors = keyedSectors(key, accelerator);
        long start = 0;
        for (Region region : layout.regions()) {
            regionsByStart.put(start, region);
            start += region.length();
        }
        this.size = start;
    }

    private @Nullable WholeSectors keyedSectors(Secret key, Accelerator accelerator) {
        for (Region region : layout.regions()) {
            if (region instanceof Region.Reencrypting unfinished) {
                return new ReencryptingSectors(storage, unfinished.state(), key, sparse, accelerator);
            }
            if (region instanceof Region.Encrypted) {
                return layout.scheme().spec().authentication().isPresent()
                        ? new AuthenticatedSectors(storage, layout.scheme(), key, writable)
                        : new EncryptedSectors(storage, layout.scheme(), key, sparse, accelerator);
            }
        }
        return null;
    }

    /** Opens a volume, with its own copy of the key. It is read-only if {@code access} or the layout says so. */
    public static Volume open(Storage storage, Layout layout, Secret key, Access access) {
        return new Volume(storage, layout, key, access, false, Accelerator.NONE);
    }

    /**
     * Opens a volume that can have holes: {@link #punchHole} frees sectors in the storage, and a sector that is all
     * zeros there reads as zeros. To {@link #open}, and to dm-crypt, such a sector is noise. Punching takes a storage that can
     * do so, which {@code FileStorage} cannot: Java has no call for it.
     */
    public static Volume openSparse(Storage storage, Layout layout, Secret key, Access access) {
        return new Volume(storage, layout, key, access, true, Accelerator.NONE);
    }

    /** Either of the two, with faster code for what that offers. */
    public static Volume open(
            Storage storage, Layout layout, Secret key, Access access, boolean sparse, Accelerator accelerator) {
        return new Volume(storage, layout, key, access, sparse, accelerator);
    }

    @Override
    public long size() {
        return size;
    }

    /** Bytes in a sector. Accesses to whole sectors are the fastest. */
    public int sectorSize() {
        return layout.scheme().sectorSize();
    }

    /** Whether writes are allowed. */
    public boolean isWritable() {
        return writable;
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        if (position < 0 || target.remaining() > size - position) {
            throw new EOFException("cannot read " + describe(position, target.remaining()));
        }
        RangeLock.Hold hold = lockSectors(position, target.remaining(), false);
        try {
            forEachRegion(position, target, this::readPart);
        } finally {
            lock.release(hold);
        }
        target.position(target.limit());
    }

    /**
     * {@inheritDoc}
     *
     * @throws UnsupportedException if the volume is read-only, or the write would change the format's metadata; no
     *     part of it is then applied
     */
    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        checkWritable(position, source.remaining());
        forEachRegion(position, source, this::checkPart);
        RangeLock.Hold hold = lockSectors(position, source.remaining(), true);
        try {
            forEachRegion(position, source, this::writePart);
        } finally {
            lock.release(hold);
        }
        source.position(source.limit());
    }

    /**
     * Lets this thread's writes share one commit to the journal, if the volume has one. Reads see them at once. But they have
     * reached the storage only when this thread has closed the batch without an exception. Batches do not nest.
     */
    public Closeable beginBatch() {
        return sectors == null ? () -> {} : sectors.beginBatch();
    }

    /** Whole encrypted sectors become a hole in the storage, and zeros are written over the rest of the range. */
    @Override
    public void punchHole(long position, long length) throws IOException {
        checkWritable(position, length);
        if (!sparse) {
            throw new UnsupportedException("the volume was not opened to have holes");
        }
        // The holes come first, so that a storage that can have none refuses before any zeros are written.
        for (Span rest : punchWholeSectors(position, position + length)) {
            for (long at = rest.start(); at < rest.end(); ) {
                int part = (int) Math.min(rest.end() - at, sectorSize() - at % sectorSize());
                write(at, ByteBuffer.allocate(part));
                at += part;
            }
        }
    }

    /** Returns what is left of the range. */
    private List<Span> punchWholeSectors(long position, long end) throws IOException {
        List<Span> rest = new ArrayList<>();
        for (long at = position, next; at < end; at = next) {
            Map.Entry<Long, Region> entry = requireNonNull(regionsByStart.floorEntry(at));
            next = Math.min(end, entry.getKey() + entry.getValue().length());
            long from = at + Math.floorMod(entry.getKey() - at, sectorSize());
            long to = next - (next - entry.getKey()) % sectorSize();
            if (entry.getValue() instanceof Region.Encrypted region && from < to) {
                RangeLock.Hold hold = lockSectors(from, to - from, true);
                try {
                    storage.punchHole(region.storageOffset() + from - entry.getKey(), to - from);
                } finally {
                    lock.release(hold);
                }
                rest.add(new Span(at, from));
                rest.add(new Span(to, next));
            } else {
                rest.add(new Span(at, next));
            }
        }
        return rest;
    }

    /** Replays the journal now, if there is one and the volume is writable. Otherwise the first access does. */
    public void replayJournal() throws IOException {
        if (writable && layout.regions().get(0) instanceof Region.Encrypted first) {
            requireNonNull(sectors).prepare(first);
        }
    }

    /** Whether it was opened to have holes. */
    public boolean isSparse() {
        return sparse;
    }

    @Override
    public void prefetch(long position, int length) {
        Map.Entry<Long, Region> entry = regionsByStart.floorEntry(position);
        if (entry != null
                && entry.getValue() instanceof Region.Encrypted region
                && length <= entry.getKey() + region.length() - position) {
            requireNonNull(sectors).prefetch(region, position - entry.getKey(), length);
        }
    }

    @Override
    public List<Run> reservedRanges() {
        return regionsByStart.entrySet().stream()
                .filter(region -> region.getValue() instanceof Region.Zero)
                .map(region -> new Run(region.getKey(), region.getValue().length()))
                .toList();
    }

    @Override
    public boolean isRemote() {
        return storage.isRemote();
    }

    @Override
    public void sync() throws IOException {
        if (writable) {
            storage.sync();
        }
    }

    /**
     * Wipes the keys.
     *
     * @throws java.io.UncheckedIOException if it has a journal, and that could not be emptied. Nothing synced is lost by that.
     */
    @Override
    public void close() {
        if (sectors != null) {
            sectors.close();
        }
    }

    private void readPart(Region region, long offset, ByteBuffer part) throws IOException {
        if (region instanceof Region.Encrypted encrypted) {
            requireNonNull(sectors).read(encrypted, offset, part);
        } else if (region instanceof Region.Reencrypting unfinished) {
            requireNonNull(sectors).read(new Region.Encrypted(size, unfinished.storageOffset(), 0), offset, part);
        } else if (region instanceof Region.Plain plain) {
            storage.read(plain.storageOffset() + offset, part);
        } else {
            part.put(unstored(region, offset, part.remaining()));
        }
    }

    private void checkPart(Region region, long offset, ByteBuffer part) throws UnsupportedException {
        boolean stored = region instanceof Region.Encrypted || region instanceof Region.Plain;
        if (!stored && !part.equals(unstored(region, offset, part.remaining()))) {
            throw new UnsupportedException("the write would change a range that holds the container's own metadata");
        }
    }

    private void writePart(Region region, long offset, ByteBuffer part) throws IOException {
        if (region instanceof Region.Encrypted encrypted) {
            requireNonNull(sectors).write(encrypted, offset, part);
        } else if (region instanceof Region.Plain plain) {
            storage.write(plain.storageOffset() + offset, part);
        }
    }

    private static ByteBuffer unstored(Region region, long offset, int length) {
        return region instanceof Region.Fixed fixed
                ? fixed.content().slice(fixed.content().position() + (int) offset, length)
                : ByteBuffer.allocate(length);
    }

    private void checkWritable(long position, long length) throws IOException {
        if (!writable) {
            throw new UnsupportedException("the volume is read-only");
        }
        if (position < 0 || length < 0 || length > size - position) {
            throw new StorageFullException("cannot write " + describe(position, length), null);
        }
    }

    private String describe(long position, long length) {
        return length + " bytes at " + position + ": the volume ends at " + size;
    }

    private RangeLock.Hold lockSectors(long position, long length, boolean exclusive) {
        long end = position + length;
        return lock.acquire(position - position % sectorSize(), end + Math.floorMod(-end, sectorSize()), exclusive);
    }

    private void forEachRegion(long position, ByteBuffer buffer, PartAction action) throws IOException {
        for (int done = 0; done < buffer.remaining(); ) {
            Map.Entry<Long, Region> entry = requireNonNull(regionsByStart.floorEntry(position + done));
            long offset = position + done - entry.getKey();
            int length =
                    (int) Math.min(buffer.remaining() - done, entry.getValue().length() - offset);
            action.apply(entry.getValue(), offset, buffer.slice(buffer.position() + done, length));
            done += length;
        }
    }

    private record Span(long start, long end) {}

    @FunctionalInterface
    private interface PartAction {
        void apply(Region region, long offset, ByteBuffer part) throws IOException;
    }
}
