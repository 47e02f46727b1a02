package org.cryptview.crypto.sector;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.block.BlockAlgorithm;
import org.cryptview.crypto.block.Keyring;
import org.cryptview.crypto.mode.Batch;
import org.cryptview.crypto.mode.Bytes;
import org.cryptview.crypto.mode.Xts;

/** XTS, and then HMAC over the ciphertext: Linux's {@code authenc}. The MAC's key follows the cipher's. */
final class XtsSealer implements Sealer {
    private final Keyring keys;
    private final Xts xts;
    private final Batch batch;
    private final Mac hmac;

    XtsSealer(Authentication pair, Secret key, int sectorSize) throws GeneralSecurityException {
        int split = key.length() - pair.macKeyLength();
        try (Secret own = key.slice(0, split)) {
            keys = new Keyring(BlockAlgorithm.AES, own, Accelerator.NONE);
            xts = new Xts(keys);
        }
        batch = new Batch(sectorSize, Bytes.BLOCK, 1, 1);
        keys.onWipe(batch::wipe);
        hmac = Mac.getInstance("HmacSHA" + pair.macLength() * Byte.SIZE);
        hmac.init(new SecretKeySpec(key.bytes(), split, pair.macKeyLength(), hmac.getAlgorithm()));
    }

    @Override
    public byte[] seal(byte[] context, byte[] data, int at) {
        transform(true, context, data, at);
        return macOf(context, data, at);
    }

    @Override
    public boolean open(byte[] context, byte[] data, int at, byte[] mac) {
        boolean fits = MessageDigest.isEqual(mac, macOf(context, data, at));
        if (fits) {
            transform(false, context, data, at);
        }
        return fits;
    }

    private byte[] macOf(byte[] context, byte[] data, int at) {
        hmac.update(context);
        hmac.update(data, at, batch.data.length);
        return hmac.doFinal();
    }

    private void transform(boolean encrypting, byte[] context, byte[] data, int at) {
        batch.load(0, ByteBuffer.wrap(data), at, batch.data.length);
        System.arraycopy(context, Long.BYTES, batch.ivs, 0, Bytes.BLOCK);
        if (encrypting) {
            xts.encrypt(batch);
        } else {
            xts.decrypt(batch);
        }
        System.arraycopy(batch.data, 0, data, at, batch.data.length);
    }

    @Override
    public void wipe() throws GeneralSecurityException {
        keys.wipe();
        hmac.init(new SecretKeySpec(new byte[1], hmac.getAlgorithm()));
    }
}
