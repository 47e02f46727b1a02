package org.cryptview.container;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.error.UnsupportedException;

/** The choices for a {@link Reencryption}. What is not set stays as the container has it. */
public final class ReencryptionOptions {
    private static final int PAGE = 4096;

    private final KeyStretcher stretcher;
    private final Accelerator accelerator;
    private Optional<CipherSpec> cipher = Optional.empty();
    private OptionalInt keyLength = OptionalInt.empty();
    private OptionalInt sectorSize = OptionalInt.empty();
    private Optional<KdfRequest> kdf = Optional.empty();
    private OptionalLong hotzoneSize = OptionalLong.empty();
    private boolean keepsHoles;

    /** Nothing but the key changes. The two run the key derivation and the ciphers. */
    public ReencryptionOptions(KeyStretcher stretcher, Accelerator accelerator) {
        this.stretcher = stretcher;
        this.accelerator = accelerator;
    }

    /** What runs the key derivation. */
    public KeyStretcher stretcher() {
        return stretcher;
    }

    /** Faster code for the ciphers. */
    public Accelerator accelerator() {
        return accelerator;
    }

    /** Sets the new cipher. Its key has that cipher's usual length, unless another is set. */
    public ReencryptionOptions cipher(CipherSpec spec) {
        cipher = Optional.of(spec);
        return this;
    }

    /** The new cipher, if it changes. */
    public Optional<CipherSpec> cipher() {
        return cipher;
    }

    /** Sets the new key's length in bytes. */
    public ReencryptionOptions keyLength(int bytes) {
        keyLength = OptionalInt.of(bytes);
        return this;
    }

    /** The new key's length, if it was set. */
    public OptionalInt keyLength() {
        return keyLength;
    }

    /** Sets the new sector size. */
    public ReencryptionOptions sectorSize(int bytes) {
        sectorSize = OptionalInt.of(bytes);
        return this;
    }

    /** The new sector size, if it changes. */
    public OptionalInt sectorSize() {
        return sectorSize;
    }

    /** Sets the cost of all key slots, each of which otherwise keeps its own. */
    public ReencryptionOptions kdf(KdfRequest request) {
        kdf = Optional.of(request);
        return this;
    }

    /** The new cost of the key slots, if it changes. */
    public Optional<KdfRequest> kdf() {
        return kdf;
    }

    /**
     * Sets the most bytes that are rewritten in one step.
     *
     * @throws UnsupportedException unless it is a multiple of 4096
     */
    public ReencryptionOptions hotzoneSize(long bytes) throws UnsupportedException {
        if (bytes <= 0 || bytes % PAGE != 0) {
            throw new UnsupportedException("the hotzone size must be a multiple of " + PAGE + " bytes, not " + bytes);
        }
        hotzoneSize = OptionalLong.of(bytes);
        return this;
    }

    /** The most bytes in one step, if that was set. */
    public OptionalLong hotzoneSize() {
        return hotzoneSize;
    }

    /** Takes stored sectors of zeros as holes, as {@code Volume.openSparse} does, and leaves them. The header remembers it. */
    public ReencryptionOptions keepsHoles(boolean keep) {
        keepsHoles = keep;
        return this;
    }

    /** Whether holes are to be left. */
    public boolean keepsHoles() {
        return keepsHoles;
    }
}
