package org.cryptview.crypto.block;

import java.util.Arrays;
import org.bouncycastle.crypto.engines.ARIAEngine;
import org.bouncycastle.crypto.engines.BlowfishEngine;
import org.bouncycastle.crypto.engines.CAST5Engine;
import org.bouncycastle.crypto.engines.CAST6Engine;
import org.bouncycastle.crypto.engines.CamelliaEngine;
import org.bouncycastle.crypto.engines.GOST3412_2015Engine;
import org.bouncycastle.crypto.engines.SM4Engine;
import org.bouncycastle.crypto.engines.SerpentEngine;
import org.bouncycastle.crypto.engines.TwofishEngine;
import org.bouncycastle.crypto.params.KeyParameter;
import org.cryptview.crypto.Secret;

/** The block ciphers that the JDK lacks. */
final class BouncyCastleCipher implements BlockCipher {
    private final org.bouncycastle.crypto.BlockCipher encryptor;
    private final org.bouncycastle.crypto.BlockCipher decryptor;
    private final int keyLength;

    BouncyCastleCipher(BlockAlgorithm algorithm, Secret key) {
        encryptor = engine(algorithm);
        decryptor = engine(algorithm);
        keyLength = key.length();
        setKey(key.bytes());
    }

    private static org.bouncycastle.crypto.BlockCipher engine(BlockAlgorithm algorithm) {
        return switch (algorithm) {
            case SERPENT -> new SerpentEngine();
            case TWOFISH -> new TwofishEngine();
            case CAST5 -> new CAST5Engine();
            case CAST6 -> new CAST6Engine();
            case CAMELLIA -> new CamelliaEngine();
            case ARIA -> new ARIAEngine();
            case SM4 -> new SM4Engine();
            case BLOWFISH -> new BlowfishEngine();
            case KUZNYECHIK -> new GOST3412_2015Engine();
            default -> throw new IllegalArgumentException(algorithm + " comes from the JDK");
        };
    }

    private void setKey(byte[] key) {
        KeyParameter copy = new KeyParameter(key);
        encryptor.init(true, copy);
        decryptor.init(false, copy);
        Arrays.fill(copy.getKey(), (byte) 0);
    }

    @Override
    public void encrypt(byte[] from, byte[] to, int length) {
        run(encryptor, from, to, length);
    }

    @Override
    public void decrypt(byte[] from, byte[] to, int length) {
        run(decryptor, from, to, length);
    }

    private static void run(org.bouncycastle.crypto.BlockCipher engine, byte[] from, byte[] to, int length) {
        int block = engine.getBlockSize();
        for (int at = 0; at < length; at += block) {
            engine.processBlock(from, at, to, at);
        }
    }

    @Override
    public void wipe() {
        setKey(new byte[keyLength]);
    }
}
