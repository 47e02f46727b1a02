package org.cryptview.reencryption;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.security.DigestException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.cryptview.crypto.Hash;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** One zone of a volume on its way to the new key: read and re-encrypted on all cores, and written only when asked. */
public final class ZoneBuffer {
    public static final Hash CHECKSUM_HASH = Hash.SHA256;

    /** Small enough to stay in a core's cache from the checksum to the new ciphertext. */
    private static final int CHUNK = 256 << 10;

    private final Storage data;
    private final CipherPair ciphers;
    private final int blockSize;
    private final ByteBuffer bytes;
    private final byte[] checksums;
    private final ByteBuffer hole;

    /** For each block, whether it is a hole that is to stay one. */
    private final boolean[] holes;

    private Run zone = new Run(0, 0);
    private CompletableFuture<Void> prepared = CompletableFuture.allOf();

    /**
     * Makes room for a zone.
     *
     * @param data the stored bytes of the volume
     * @param blockSize the bytes that one checksum covers
     */
    public ZoneBuffer(Storage data, CipherPair ciphers, int blockSize, int capacity) {
        this.data = data;
        this.ciphers = ciphers;
        this.blockSize = blockSize;
        this.bytes = ByteBuffer.allocateDirect(capacity);
        this.checksums = new byte[capacity / blockSize * CHECKSUM_HASH.length()];
        this.hole = ByteBuffer.allocate(blockSize);
        this.holes = new boolean[capacity / blockSize];
    }

    /** Starts the work, and returns at once. */
    public void prepare(Run next, Executor threads) {
        zone = next;
        prepared = CompletableFuture.allOf(IntStream.iterate(0, at -> at < next.length(), at -> at + CHUNK)
                .mapToObj(at -> CompletableFuture.runAsync(
                        () -> convert(at, (int) Math.min(next.length(), (long) at + CHUNK)), threads))
                .toArray(CompletableFuture<?>[]::new));
    }

    private void convert(int start, int end) {
        try {
            data.read(zone.start() + start, bytes.slice(start, end - start));
            MessageDigest digest = CHECKSUM_HASH.newDigest();
            int length = CHECKSUM_HASH.length();
            for (int at = start; at < end; at += blockSize) {
                ByteBuffer block = bytes.slice(at, blockSize);
                holes[at / blockSize] = ciphers.isSparse() && block.equals(hole);
                digest.update(block);
                digest.digest(checksums, at / blockSize * length, length);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (DigestException e) {
            throw new IllegalStateException("there is room for every checksum", e);
        }
        for (Run run : runsWithData(start, end)) {
            ciphers.reencrypt(zone.start() + run.start(), bytesOf(run));
        }
    }

    /** Waits for the work, and says whether there is anything to write. */
    public boolean awaitChanges() throws IOException {
        try {
            prepared.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof UncheckedIOException failed) {
                throw requireNonNull(failed.getCause());
            }
            throw e;
        }
        return !runsWithData(0, (int) zone.length()).isEmpty();
    }

    /** Those of the old ciphertext. */
    public ByteBuffer checksums() {
        return ByteBuffer.wrap(checksums, 0, (int) zone.length() / blockSize * CHECKSUM_HASH.length());
    }

    /** Writes the new ciphertext, and syncs. */
    public void write() throws IOException {
        for (Run run : runsWithData(0, (int) zone.length())) {
            data.write(zone.start() + run.start(), bytesOf(run));
        }
        data.sync();
    }

    private ByteBuffer bytesOf(Run run) {
        return bytes.slice((int) run.start(), (int) run.length());
    }

    private List<Run> runsWithData(int start, int end) {
        List<Run> runs = new ArrayList<>();
        for (int from = start, to = start; from < end; from = to + blockSize) {
            to = from;
            while (to < end && !holes[to / blockSize]) {
                to += blockSize;
            }
            if (to > from) {
                runs.add(new Run(from, to - from));
            }
        }
        return runs;
    }
}
