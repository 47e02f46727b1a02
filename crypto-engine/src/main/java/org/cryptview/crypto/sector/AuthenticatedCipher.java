package org.cryptview.crypto.sector;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.mode.Bytes;

/**
 * Encrypts runs of sectors in place, and gives each a tag by which any change to it, or to its place, is noticed. An
 * older sector with its own tag still passes. Any number of threads may use one cipher at once.
 */
public final class AuthenticatedCipher implements AutoCloseable {
    private final SectorScheme scheme;
    private final Authentication pair;
    private final Secret key;
    private final SecureRandom random;

    /** Guards itself and {@link #closed}. */
    private final Deque<Sealer> idle = new ArrayDeque<>();

    private boolean closed;

    /**
     * Keys a cipher, with its own copy of the key.
     *
     * @throws org.cryptview.crypto.UnsupportedAlgorithmException if the scheme has no tags, or the key does not suit it
     */
    public AuthenticatedCipher(SectorScheme scheme, Secret key, SecureRandom random) {
        scheme.spec().require(scheme.spec().authentication().isPresent(), "its sectors have no tags");
        scheme.spec().checkKeyLength(key.length());
        this.scheme = scheme;
        this.pair = scheme.spec().authentication().orElseThrow();
        this.key = key.copy();
        this.random = random;
    }

    /** Encrypts the first {@code sectors} in {@code data}, and puts their tags at the start of {@code tags}. */
    public void seal(long firstSector, int sectors, byte[] data, byte[] tags) {
        byte[] ivs = new byte[sectors * pair.ivLength()];
        random.nextBytes(ivs);
        withSealer(sealer -> {
            for (int i = 0; i < sectors; i++) {
                System.arraycopy(
                        ivs, i * pair.ivLength(), tags, i * pair.tagLength() + pair.macLength(), pair.ivLength());
                byte[] mac = sealer.seal(context(firstSector, i, tags), data, i * scheme.sectorSize());
                System.arraycopy(mac, 0, tags, i * pair.tagLength(), mac.length);
            }
            return sectors;
        });
    }

    /** Decrypts up to the first sector that fails its check, and returns how many passed. The rest stay encrypted. */
    public int open(long firstSector, int sectors, byte[] data, byte[] tags) {
        return withSealer(sealer -> {
            for (int i = 0; i < sectors; i++) {
                byte[] mac = Arrays.copyOfRange(tags, i * pair.tagLength(), i * pair.tagLength() + pair.macLength());
                if (!sealer.open(context(firstSector, i, tags), data, i * scheme.sectorSize(), mac)) {
                    return i;
                }
            }
            return sectors;
        });
    }

    /** What dm-crypt authenticates before a sector: its number, little-endian, and its IV. */
    private byte[] context(long firstSector, int index, byte[] tags) {
        long number = firstSector + (long) index * scheme.step();
        ByteBuffer context = ByteBuffer.allocate(Long.BYTES + (pair.isRandom() ? pair.ivLength() : Bytes.BLOCK))
                .order(LITTLE_ENDIAN)
                .putLong(number);
        return (pair.isRandom()
                        ? context.put(tags, index * pair.tagLength() + pair.macLength(), pair.ivLength())
                        : context.putLong(number))
                .array();
    }

    private int withSealer(Work work) {
        try {
            Sealer sealer = borrow();
            try {
                return work.with(sealer);
            } finally {
                giveBack(sealer);
            }
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java runtime cannot run " + scheme.spec(), e);
        }
    }

    private Sealer borrow() throws GeneralSecurityException {
        synchronized (idle) {
            if (closed) {
                throw new IllegalStateException("the cipher is closed");
            }
            if (!idle.isEmpty()) {
                return idle.pop();
            }
            return pair.isXts()
                    ? new XtsSealer(pair, key, scheme.sectorSize())
                    : new AeadSealer(pair, key, scheme.sectorSize());
        }
    }

    private void giveBack(Sealer sealer) throws GeneralSecurityException {
        synchronized (idle) {
            if (closed) {
                sealer.wipe();
            } else {
                idle.push(sealer);
            }
        }
    }

    /** Wipes the keys, as far as the JDK's ciphers allow. Later calls fail. */
    @Override
    public void close() {
        synchronized (idle) {
            closed = true;
            key.close();
            try {
                while (!idle.isEmpty()) {
                    idle.pop().wipe();
                }
            } catch (GeneralSecurityException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    @FunctionalInterface
    private interface Work {
        int with(Sealer sealer) throws GeneralSecurityException;
    }
}
