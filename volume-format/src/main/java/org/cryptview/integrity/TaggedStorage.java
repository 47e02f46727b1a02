package org.cryptview.integrity;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/**
 * Sectors that change together with their tags. A write is in the journal when it returns, so it outlives the process,
 * and after a sync of the storage a power cut. It reaches its place when the journal is full, or on closing.
 *
 * <p>Reads share the lock. Anything that changes the journal has it alone.
 */
public final class TaggedStorage implements Closeable {
    private final Storage storage;
    private final IntegritySuperblock shape;
    private final IntegrityJournal journal;
    private final ReadWriteLock lock = new ReentrantReadWriteLock();
    private final GroupCommit writes = new GroupCommit(batch -> append(batch, true));
    private boolean hasEntries;

    /** A section that may be half written must never be written again under the same ID. */
    private @Nullable Throwable failure;

    private TaggedStorage(Storage storage, IntegritySuperblock shape) {
        this.storage = storage;
        this.shape = shape;
        this.journal = new IntegrityJournal(storage, shape);
    }

    /** To write, it replays the journal. Otherwise it reads through that, and writes nothing. */
    public static TaggedStorage open(Storage storage, IntegritySuperblock shape, boolean writable) throws IOException {
        TaggedStorage opened = new TaggedStorage(storage, shape);
        Replay replay = opened.journal.load(writable);
        if (writable) {
            boolean whole = replay.applies() && replay.count() == shape.sections();
            opened.hasEntries = whole && !opened.journal.isEmpty();
            opened.journal.drain(opened::writeInPlace);
            if (!whole) {
                opened.journal.erase(replay.start(), Replay.after(replay.newest(), -2));
            }
        }
        return opened;
    }

    /** Writes a superblock and an empty journal. Every sector fails its check until it is written. */
    public static TaggedStorage format(Storage storage, IntegritySuperblock shape) throws IOException {
        TaggedStorage made = new TaggedStorage(storage, shape);
        storage.write(0, shape.bytes());
        made.journal.erase(0, 2);
        return made;
    }

    /** The bytes that fill whole sections best, near a wanted length. */
    public static int bestLength(int sectorSize, int tagLength, int wanted) {
        int capacity = new JournalSection(sectorSize, tagLength).entries() * sectorSize;
        return Math.max(1, wanted / capacity) * capacity;
    }

    public void read(Sectors sectors) throws IOException {
        lock.readLock().lock();
        try {
            transfer(sectors, storage::read);
            journal.overlay(sectors);
        } finally {
            lock.readLock().unlock();
        }
    }

    public void write(Sectors sectors) throws IOException {
        writes.write(sectors);
    }

    /** A write that reads see at once, but that may be only in memory until {@link #commit}. */
    public void stage(Sectors sectors) throws IOException {
        append(List.of(sectors), false);
    }

    /** Fails if any write to the journal has, since that may have carried what was staged. */
    public void commit() throws IOException {
        append(List.of(), true);
    }

    private void append(List<Sectors> batch, boolean commit) throws IOException {
        lock.writeLock().lock();
        try {
            if (failure != null) {
                throw new IOException(
                        "no more writes are taken until the volume is opened again, since one to the integrity journal failed: "
                                + failure.getMessage(),
                        failure);
            }
            for (Sectors sectors : batch) {
                add(sectors);
            }
            if (commit) {
                journal.commit();
            }
        } catch (IOException | RuntimeException | Error e) {
            failure = failure == null ? e : failure;
            throw e;
        } finally {
            lock.writeLock().unlock();
        }
    }

    private void add(Sectors sectors) throws IOException {
        hasEntries = true;
        for (int index = 0; index < sectors.count(); index++) {
            if (journal.isFull()) {
                journal.drain(this::writeInPlace);
            }
            journal.add(sectors, index);
        }
    }

    /** Passes the journal by. A crash can part a sector from its tag, so this is for a volume that nobody has opened yet. */
    public void writeInPlace(Sectors sectors) throws IOException {
        transfer(sectors, storage::write);
    }

    private void transfer(Sectors sectors, Transfer transfer) throws IOException {
        for (int done = 0; done < sectors.count(); ) {
            long offset = sectors.offset() + (long) done * shape.sectorSize();
            int count = (int) Math.min(
                    sectors.count() - done, (shape.areaSize() - offset % shape.areaSize()) / shape.sectorSize());
            transfer.apply(
                    shape.dataAt(offset),
                    ByteBuffer.wrap(sectors.data(), done * shape.sectorSize(), count * shape.sectorSize()));
            transfer.apply(
                    shape.tagAt(offset),
                    ByteBuffer.wrap(sectors.tags(), done * shape.tagLength(), count * shape.tagLength()));
            done += count;
        }
    }

    /** Leaves the journal empty. If that fails, nothing is lost: the next to open the volume replays it. */
    @Override
    public void close() throws IOException {
        lock.writeLock().lock();
        try {
            if (hasEntries && failure == null) {
                hasEntries = false;
                journal.commit();
                journal.drain(this::writeInPlace);
                journal.empty();
            }
        } finally {
            lock.writeLock().unlock();
        }
    }

    @FunctionalInterface
    private interface Transfer {
        void apply(long position, ByteBuffer bytes) throws IOException;
    }
}
