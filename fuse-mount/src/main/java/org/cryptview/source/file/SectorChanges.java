package org.cryptview.source.file;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.DigestInputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * New ciphertext for some sectors of a container, with checksums of what it was worked out from: the old bytes of those
 * sectors, and those of the sectors that were only read. It is the body of a {@link ResizeRecord}.
 */
public final class SectorChanges {
    /** The unit of a change, and the most that a disk is trusted to write whole or not at all. */
    public static final int SECTOR = 512;

    static final int CHECKSUM = 32;

    private static final int LARGEST_TRANSFER = 1 << 20;

    private final NavigableMap<Long, Change> changes;
    private final List<Run> unchanged;
    private final byte[] unchangedChecksum;

    private record Change(ByteBuffer oldChecksum, ByteBuffer bytes) {}

    private SectorChanges(NavigableMap<Long, Change> changes, List<Run> unchanged, byte[] unchangedChecksum) {
        this.changes = changes;
        this.unchanged = unchanged;
        this.unchangedChecksum = unchangedChecksum;
    }

    /**
     * Compares what programs have written with the container, which does not have it yet.
     *
     * @param written sectors by their position
     * @param used all that they have read or written: whole sectors, in ascending order and without overlaps
     */
    public static SectorChanges of(Storage container, SortedMap<Long, ByteBuffer> written, List<Run> used)
            throws IOException {
        NavigableMap<Long, Change> changes = new TreeMap<>();
        for (Map.Entry<Long, ByteBuffer> sector : written.entrySet()) {
            ByteBuffer old = container.read(sector.getKey(), SECTOR);
            if (!old.equals(sector.getValue())) {
                changes.put(sector.getKey(), new Change(checksum(old), sector.getValue()));
            }
        }
        List<Run> unchanged = new ArrayList<>();
        for (Run run : used) {
            long from = run.start();
            for (long changed : changes.subMap(run.start(), run.end()).keySet()) {
                unchanged.add(new Run(from, changed - from));
                from = changed + SECTOR;
            }
            unchanged.add(new Run(from, run.end() - from));
        }
        unchanged.removeIf(run -> run.length() == 0);
        return new SectorChanges(changes, unchanged, checksum(container, unchanged));
    }

    /** Empty unless the bytes are whole, match their checksum, and name only sectors within the bounds. */
    static Optional<SectorChanges> decode(InputStream bytes, Run bounds) throws IOException {
        MessageDigest digest = sha256();
        DataInputStream in = new DataInputStream(new DigestInputStream(bytes, digest));
        try {
            NavigableMap<Long, Change> changes = new TreeMap<>();
            long next = bounds.start();
            for (int left = in.readInt(); left > 0; left--) {
                long position = in.readLong();
                if (!liesBetween(next, bounds.end(), position, SECTOR)) {
                    return Optional.empty();
                }
                changes.put(position, new Change(take(in, CHECKSUM), take(in, SECTOR)));
                next = position + SECTOR;
            }
            List<Run> unchanged = new ArrayList<>();
            next = bounds.start();
            for (int left = in.readInt(); left > 0; left--) {
                long position = in.readLong();
                long length = in.readLong();
                if (!liesBetween(next, bounds.end(), position, length)) {
                    return Optional.empty();
                }
                unchanged.add(new Run(position, length));
                next = position + length;
            }
            SectorChanges decoded =
                    new SectorChanges(changes, unchanged, take(in, CHECKSUM).array());
            return ByteBuffer.wrap(digest.digest()).equals(take(in, CHECKSUM))
                    ? Optional.of(decoded)
                    : Optional.empty();
        } catch (EOFException cutShort) {
            return Optional.empty();
        }
    }

    private static boolean liesBetween(long first, long end, long position, long length) {
        return position >= first && length > 0 && length <= end - position && (position | length) % SECTOR == 0;
    }

    private static ByteBuffer take(DataInputStream in, int length) throws IOException {
        byte[] bytes = new byte[length];
        in.readFully(bytes);
        return ByteBuffer.wrap(bytes);
    }

    void encode(OutputStream bytes) throws IOException {
        MessageDigest digest = sha256();
        DataOutputStream out = new DataOutputStream(new DigestOutputStream(bytes, digest));
        out.writeInt(changes.size());
        for (Map.Entry<Long, Change> change : changes.entrySet()) {
            out.writeLong(change.getKey());
            put(out, change.getValue().oldChecksum());
            put(out, change.getValue().bytes());
        }
        out.writeInt(unchanged.size());
        for (Run run : unchanged) {
            out.writeLong(run.start());
            out.writeLong(run.length());
        }
        out.write(unchangedChecksum);
        out.write(digest.digest());
        out.flush();
    }

    private static void put(DataOutputStream out, ByteBuffer buffer) throws IOException {
        byte[] bytes = new byte[buffer.limit()];
        buffer.get(0, bytes);
        out.write(bytes);
    }

    long encodedLength() {
        return 2L * (Integer.BYTES + CHECKSUM)
                + (long) changes.size() * (Long.BYTES + CHECKSUM + SECTOR)
                + (long) unchanged.size() * 2 * Long.BYTES;
    }

    /** Whether the container is as it was, apart from any of these changes that it has already. */
    boolean stillFit(Storage container) throws IOException {
        for (Map.Entry<Long, Change> change : changes.entrySet()) {
            ByteBuffer present = container.read(change.getKey(), SECTOR);
            if (!present.equals(change.getValue().bytes())
                    && !checksum(present).equals(change.getValue().oldChecksum())) {
                return false;
            }
        }
        return Arrays.equals(unchangedChecksum, checksum(container, unchanged));
    }

    /** Neighbouring sectors go in one write. */
    void applyTo(Storage container) throws IOException {
        ByteBuffer batch = ByteBuffer.allocate(LARGEST_TRANSFER);
        for (Map.Entry<Long, Change> change : changes.entrySet()) {
            batch.put(change.getValue().bytes().duplicate());
            long end = change.getKey() + SECTOR;
            if (!batch.hasRemaining() || !changes.containsKey(end)) {
                container.write(end - batch.position(), batch.flip());
                batch.clear();
            }
        }
    }

    /** The container as it will be. Writes go through, and are meant for its header, which no change touches. */
    Storage shownOver(Storage container) {
        return new ForwardingStorage(container) {
            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                ByteBuffer whole = target.slice();
                container.read(position, target);
                long end = position + whole.limit();
                changes.subMap(position - SECTOR, false, end, false).forEach((start, change) -> {
                    long from = Math.max(start, position);
                    long to = Math.min(start + SECTOR, end);
                    whole.put((int) (from - position), change.bytes(), (int) (from - start), (int) (to - from));
                });
            }
        };
    }

    static ByteBuffer checksum(ByteBuffer bytes) {
        MessageDigest digest = sha256();
        digest.update(bytes.duplicate());
        return ByteBuffer.wrap(digest.digest());
    }

    private static byte[] checksum(Storage container, List<Run> runs) throws IOException {
        MessageDigest digest = sha256();
        for (Run run : runs) {
            for (long at = run.start(); at < run.end(); at += LARGEST_TRANSFER) {
                digest.update(container.read(at, (int) Math.min(LARGEST_TRANSFER, run.end() - at)));
            }
        }
        return digest.digest();
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }
}
