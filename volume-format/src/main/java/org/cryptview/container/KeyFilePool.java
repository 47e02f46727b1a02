package org.cryptview.container;

import java.util.Arrays;
import java.util.zip.CRC32;
import org.cryptview.crypto.Secret;

/** VeraCrypt's key files, which change a passphrase before it is used. Their order does not matter. Closing wipes it. */
public final class KeyFilePool implements AutoCloseable {
    /** Of a key file, only so many bytes count. */
    public static final int MOST_BYTES = 1 << 20;

    /** For a passphrase that fits it, the pool is half its size. */
    private static final int SMALL = 64;

    private final Secret pool = Secret.adopt(new byte[2 * SMALL]);
    private boolean used;

    /** One without key files, which changes nothing. */
    public KeyFilePool() {}

    /** Adds the content of a key file: after each byte, the state of a running CRC-32 goes into the pool. */
    public void add(Secret content) {
        CRC32 crc = new CRC32();
        byte[] bytes = pool.bytes();
        for (int i = 0; i < Math.min(content.length(), MOST_BYTES); i++) {
            crc.update(content.bytes()[i]);
            int state = ~(int) crc.getValue();
            for (int part = 0; part < Integer.BYTES; part++) {
                int at = (i * Integer.BYTES + part) % bytes.length;
                bytes[at] = (byte) (bytes[at] + (state >>> (24 - 8 * part)));
            }
        }
        used = true;
    }

    /** The secret that the passphrase and the key files make together. It is the caller's to wipe. */
    public Secret mix(Secret passphrase) {
        if (!used) {
            return passphrase.copy();
        }
        int size = passphrase.length() <= SMALL ? SMALL : pool.length();
        byte[] mixed = Arrays.copyOf(passphrase.bytes(), Math.max(size, passphrase.length()));
        for (int i = 0; i < pool.length(); i++) {
            mixed[i % size] = (byte) (mixed[i % size] + pool.bytes()[i]);
        }
        return Secret.adopt(mixed);
    }

    @Override
    public void close() {
        pool.close();
    }
}
