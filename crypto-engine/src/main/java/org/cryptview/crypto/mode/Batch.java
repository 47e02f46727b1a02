package org.cryptview.crypto.mode;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.cryptview.crypto.block.BlockCipher;

/**
 * A run of sectors on its way through a mode, with the working space for it.
 *
 * <p>A block cipher is fast only when one call gives it many blocks. Modes whose blocks are independent hand it the
 * whole batch. Modes that chain within a sector hand it {@link Columns}.
 */
public final class Batch {

    final int sectorSize;
    public final int ivLength;

    /** The sectors, end to end. */
    public final byte[] data;

    /** One IV a sector. */
    public final byte[] ivs;

    /** Working space, each as long as the data. */
    final byte[] masks;

    public final byte[] scratch;

    private final int step;
    private long firstNumber;
    private int sectors;

    /** Makes room for {@code capacity} sectors, whose numbers are {@code step} apart. */
    public Batch(int sectorSize, int ivLength, int step, int capacity) {
        this.sectorSize = sectorSize;
        this.ivLength = ivLength;
        this.step = step;
        data = new byte[capacity * sectorSize];
        masks = new byte[data.length];
        scratch = new byte[data.length];
        ivs = new byte[capacity * ivLength];
    }

    public void load(long number, ByteBuffer source, int at, int length) {
        firstNumber = number;
        sectors = length / sectorSize;
        source.get(at, data, 0, length);
    }

    public int sectors() {
        return sectors;
    }

    public int length() {
        return sectors * sectorSize;
    }

    /** The number on disk of the batch's {@code sector}-th sector. */
    public long number(int sector) {
        return firstNumber + (long) sector * step;
    }

    /** Each block becomes E(block XOR mask) XOR mask. */
    void encryptMasked(BlockCipher cipher) {
        Bytes.xor(data, masks, data, length());
        cipher.encrypt(data, scratch, length());
        Bytes.xor(scratch, masks, data, length());
    }

    /** Each block becomes D(block XOR mask) XOR mask. */
    void decryptMasked(BlockCipher cipher) {
        Bytes.xor(data, masks, data, length());
        cipher.decrypt(data, scratch, length());
        Bytes.xor(scratch, masks, data, length());
    }

    /** Bytes in a column. A block is as long as an IV in every mode that uses columns. */
    int columnLength() {
        return sectors * ivLength;
    }

    public void wipe() {
        for (byte[] array : List.of(data, ivs, masks, scratch)) {
            Arrays.fill(array, (byte) 0);
        }
    }
}
