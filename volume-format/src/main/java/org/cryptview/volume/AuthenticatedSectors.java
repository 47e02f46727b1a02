package org.cryptview.volume;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.AuthenticatedCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.BadSectorException;
import org.cryptview.integrity.Sectors;
import org.cryptview.integrity.TaggedStorage;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** Sectors with tags, in dm-integrity's format. That is opened on first use, since opening a volume reads nothing. */
final class AuthenticatedSectors extends WholeSectors {
    private final Storage storage;
    private final SectorScheme scheme;
    private final boolean writable;
    private final AuthenticatedCipher cipher;
    private final int tagLength;
    private final int largestRun;
    private final Deque<byte[]> idleBuffers = new ConcurrentLinkedDeque<>();

    @SuppressWarnings("ThreadLocalUsage") // A thread may be in a batch on one volume, and not on another.
    private final ThreadLocal<Boolean> inBatch = ThreadLocal.withInitial(() -> false);

    private volatile @Nullable TaggedStorage tagged;

    AuthenticatedSectors(Storage storage, SectorScheme scheme, Secret key, boolean writable) {
        super(scheme.sectorSize());
        this.storage = storage;
        this.scheme = scheme;
        this.writable = writable;
        this.cipher = new AuthenticatedCipher(scheme, key, new SecureRandom());
        this.tagLength = Integrity.tagLength(scheme);
        this.largestRun = TaggedStorage.bestLength(sectorSize, tagLength, leastRunFor(storage));
    }

    @Override
    int largestRun() {
        return largestRun;
    }

    @Override
    void readWhole(Region.Encrypted region, long offset, ByteBuffer target) throws IOException {
        Sectors sectors = borrow(offset, target);
        try {
            tagged(region).read(sectors);
            int sound =
                    cipher.open(offset / SectorScheme.CLASSIC_SECTOR, sectors.count(), sectors.data(), sectors.tags());
            if (sound < sectors.count()) {
                throw new BadSectorException(offset + (long) sound * sectorSize, sectorSize);
            }
            target.put(0, sectors.data(), 0, target.remaining());
        } finally {
            idleBuffers.push(sectors.data());
        }
    }

    @Override
    void writeWhole(Region.Encrypted region, long offset, ByteBuffer source) throws IOException {
        Sectors sectors = borrow(offset, source);
        try {
            source.get(0, sectors.data(), 0, source.remaining());
            cipher.seal(offset / SectorScheme.CLASSIC_SECTOR, sectors.count(), sectors.data(), sectors.tags());
            if (inBatch.get()) {
                tagged(region).stage(sectors);
            } else {
                tagged(region).write(sectors);
            }
        } finally {
            idleBuffers.push(sectors.data());
        }
    }

    @Override
    Closeable beginBatch() {
        inBatch.set(true);
        return () -> {
            inBatch.set(false);
            TaggedStorage opened = tagged;
            if (opened != null) {
                opened.commit();
            }
        };
    }

    @Override
    void prepare(Region.Encrypted region) throws IOException {
        tagged(region);
    }

    private Sectors borrow(long offset, ByteBuffer bytes) {
        int count = bytes.remaining() / sectorSize;
        byte[] idle = idleBuffers.poll();
        return new Sectors(offset, count, idle != null ? idle : new byte[largestRun], new byte[count * tagLength]);
    }

    private synchronized TaggedStorage tagged(Region.Encrypted region) throws IOException {
        if (tagged == null) {
            Storage area = Integrity.from(region.storageOffset(), storage);
            tagged = TaggedStorage.open(area, Integrity.shapeOf(area, scheme), writable);
        }
        return tagged;
    }

    @Override
    public synchronized void close() {
        cipher.close();
        idleBuffers.forEach(plain -> Arrays.fill(plain, (byte) 0));
        try {
            if (tagged != null) {
                tagged.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(new IOException(
                    "the integrity journal could not be emptied (" + e.getMessage()
                            + "); what was synced waits in it, for the next to open the volume",
                    e));
        }
    }
}
