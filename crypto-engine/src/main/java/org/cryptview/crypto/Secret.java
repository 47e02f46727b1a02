package org.cryptview.crypto;

import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Objects;

/** A key or passphrase. Closing it zeroes the bytes, and any later use fails. */
public final class Secret implements AutoCloseable {
    private final byte[] bytes;
    private volatile boolean closed;

    private Secret(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Takes ownership of {@code bytes}: closing the secret zeroes that very array. */
    public static Secret adopt(byte[] bytes) {
        return new Secret(bytes);
    }

    /** Draws {@code length} fresh bytes. */
    public static Secret random(int length, SecureRandom random) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return new Secret(bytes);
    }

    /** Lends the secret's own array. Do not keep it past {@link #close}. */
    public byte[] bytes() {
        if (closed) {
            throw new IllegalStateException("the secret is closed");
        }
        return bytes;
    }

    /** The number of bytes. */
    public int length() {
        return bytes().length;
    }

    /** A copy with a life of its own. */
    public Secret copy() {
        return slice(0, length());
    }

    /** A copy of the bytes from {@code from} up to, but without, {@code to}. */
    public Secret slice(int from, int to) {
        Objects.checkFromToIndex(from, to, length());
        return new Secret(Arrays.copyOfRange(bytes, from, to));
    }

    @Override
    public void close() {
        closed = true;
        Arrays.fill(bytes, (byte) 0);
    }
}
