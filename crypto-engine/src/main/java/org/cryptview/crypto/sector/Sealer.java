package org.cryptview.crypto.sector;

import java.security.GeneralSecurityException;

/** Encrypts and authenticates one sector at a time, for one thread. The MAC also covers the sector's place and its IV. */
interface Sealer {
    /**
     * Encrypts the sector at {@code at} in place, and returns its MAC.
     *
     * @param context the sector's number, then its IV
     */
    byte[] seal(byte[] context, byte[] data, int at) throws GeneralSecurityException;

    /** Decrypts it in place. If the MAC does not fit, it stays as it is. */
    boolean open(byte[] context, byte[] data, int at, byte[] mac) throws GeneralSecurityException;

    /** Replaces the keys by zeros. */
    void wipe() throws GeneralSecurityException;
}
