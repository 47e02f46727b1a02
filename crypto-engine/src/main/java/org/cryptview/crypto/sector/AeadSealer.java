package org.cryptview.crypto.sector;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.cryptview.crypto.Secret;

/** The JDK's AES-GCM or ChaCha20-Poly1305. */
final class AeadSealer implements Sealer {
    private static final int NONCE = 12;
    private static final int MAC = 16;

    private final boolean isGcm;
    private final int sectorSize;
    private final byte[] sealed;

    private SecretKeySpec key;
    private Cipher cipher;
    private byte[] lastNonce = new byte[0];

    AeadSealer(Authentication pair, Secret key, int sectorSize) throws GeneralSecurityException {
        this.isGcm = pair == Authentication.GCM;
        this.sectorSize = sectorSize;
        this.sealed = new byte[sectorSize + MAC];
        this.key = new SecretKeySpec(key.bytes(), isGcm ? "AES" : "ChaCha20");
        this.cipher = Cipher.getInstance(isGcm ? "AES/GCM/NoPadding" : "ChaCha20-Poly1305");
    }

    @Override
    public byte[] seal(byte[] context, byte[] data, int at) throws GeneralSecurityException {
        begin(Cipher.ENCRYPT_MODE, context);
        cipher.doFinal(data, at, sectorSize, sealed, 0);
        System.arraycopy(sealed, 0, data, at, sectorSize);
        return Arrays.copyOfRange(sealed, sectorSize, sealed.length);
    }

    @Override
    public boolean open(byte[] context, byte[] data, int at, byte[] mac) throws GeneralSecurityException {
        System.arraycopy(data, at, sealed, 0, sectorSize);
        System.arraycopy(mac, 0, sealed, sectorSize, MAC);
        begin(Cipher.DECRYPT_MODE, context);
        try {
            cipher.doFinal(sealed, 0, sealed.length, data, at);
            return true;
        } catch (AEADBadTagException e) {
            // A provider may have decrypted it before checking.
            System.arraycopy(sealed, 0, data, at, sectorSize);
            return false;
        }
    }

    private void begin(int direction, byte[] context) throws GeneralSecurityException {
        byte[] nonce = Arrays.copyOfRange(context, Long.BYTES, Long.BYTES + NONCE);
        // Java 17's ChaCha20 refuses the same nonce twice in a row, even to decrypt.
        if (!isGcm && Arrays.equals(nonce, lastNonce)) {
            cipher = Cipher.getInstance(cipher.getAlgorithm());
        }
        lastNonce = nonce;
        cipher.init(direction, key, isGcm ? new GCMParameterSpec(MAC * Byte.SIZE, nonce) : new IvParameterSpec(nonce));
        cipher.updateAAD(context);
    }

    @Override
    public void wipe() throws GeneralSecurityException {
        key = new SecretKeySpec(new byte[32], key.getAlgorithm());
        begin(Cipher.DECRYPT_MODE, new byte[Long.BYTES + NONCE]);
    }
}
