package org.cryptview.crypto.mode;

/** A keyed mode of operation. It transforms a batch's data in place, and finds the IVs ready. For one thread. */
public interface Mode {
    void encrypt(Batch batch);

    void decrypt(Batch batch);

    /** How many sectors to take at once. By default few enough that a batch's arrays stay in the first-level cache. */
    default int sectorsPerBatch(int sectorSize) {
        return Math.max(1, 8192 / sectorSize);
    }
}
