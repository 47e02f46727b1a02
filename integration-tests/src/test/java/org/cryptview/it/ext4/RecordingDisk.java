package org.cryptview.it.ext4;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.storage.Storage;

/** A disk in memory that remembers every write and sync, and can tell what a power cut might have left of them. */
public final class RecordingDisk implements Storage {
    private static final int SECTOR = 512;

    private final byte[] content;
    private final List<Write> writes = new ArrayList<>();
    private int synced;

    /** The disk with so many of the writes. */
    private final byte[] durable;

    private int inDurable;

    /** A write, and how many earlier ones were synced when it was made. */
    record Write(int position, byte[] bytes, int syncedBefore) {
        /** Like Linux, we count on a superblock being written whole. */
        boolean canTear(int offset) {
            return offset % SECTOR == 0 && position + offset != ExtSuperblock.OFFSET + SECTOR;
        }

        void applyWhole(ByteBuffer disk) {
            disk.put(position, bytes);
        }

        /** Any of its sectors, or none. */
        void applyTorn(ByteBuffer disk, SplittableRandom random) {
            boolean arrives = random.nextBoolean();
            for (int offset = 0; offset < bytes.length; offset++) {
                arrives = canTear(offset) && random.nextInt(3) == 0 ? !arrives : arrives;
                if (arrives) {
                    disk.put(position + offset, bytes[offset]);
                }
            }
        }
    }

    public RecordingDisk(byte[] content) {
        this.content = content;
        this.durable = content.clone();
    }

    byte[] content() {
        return content;
    }

    /** Of the writes since the last sync, any may be whole, torn or missing. Each call must name a later write. */
    synchronized byte[] cutPowerAfter(int last, SplittableRandom random) {
        for (; inDurable < writes.get(last).syncedBefore(); inDurable++) {
            writes.get(inDurable).applyWhole(ByteBuffer.wrap(durable));
        }
        byte[] image = durable.clone();
        List<Write> unsynced = new ArrayList<>(writes.subList(inDurable, last + 1));
        Collections.shuffle(unsynced, new Random(random.nextLong()));
        for (Write write : unsynced) {
            switch (random.nextInt(3)) {
                case 0 -> write.applyWhole(ByteBuffer.wrap(image));
                case 1 -> write.applyTorn(ByteBuffer.wrap(image), random);
                default -> {}
            }
        }
        return image;
    }

    synchronized List<Write> writes() {
        return List.copyOf(writes);
    }

    /** How many of the writes are synced. */
    synchronized int synced() {
        return synced;
    }

    @Override
    public long size() {
        return content.length;
    }

    @Override
    public synchronized void read(long position, ByteBuffer target) {
        target.put(content, (int) position, target.remaining());
    }

    @Override
    public synchronized void write(long position, ByteBuffer source) {
        byte[] bytes = new byte[source.remaining()];
        source.get(bytes);
        writes.add(new Write((int) position, bytes, synced));
        System.arraycopy(bytes, 0, content, (int) position, bytes.length);
    }

    /** Without --allow-discards, a hole reads as noise. */
    @Override
    public void punchHole(long position, long length) {
        byte[] noise = new byte[(int) length];
        new SplittableRandom(position).nextBytes(noise);
        write(position, ByteBuffer.wrap(noise));
    }

    @Override
    public synchronized void sync() {
        synced = writes.size();
    }
}
