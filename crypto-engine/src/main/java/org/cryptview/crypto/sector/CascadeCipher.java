package org.cryptview.crypto.sector;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;

/**
 * Whole passes of XTS or LRW, one after the other. The key has the ciphers' own keys first. Then come their tweak keys
 * in XTS, and in LRW the one tweak key that they share.
 */
final class CascadeCipher implements SectorCipher {
    /** Bytes in the key of each block cipher. */
    static final int KEY_LENGTH = 32;

    private final List<SectorCipher> passes = new ArrayList<>();

    CascadeCipher(SectorScheme scheme, Secret key, Accelerator accelerator) {
        scheme.spec().checkKeyLength(key.length());
        List<CipherSpec> specs = scheme.spec().passes();
        boolean shared = scheme.spec().mode() == ChainingMode.LRW;
        for (int i = 0; i < specs.size(); i++) {
            try (Secret own = Secret.adopt(new byte[scheme.spec().mode().keyLength(KEY_LENGTH)])) {
                int tweakAt = (specs.size() + (shared ? 0 : i)) * KEY_LENGTH;
                System.arraycopy(key.bytes(), i * KEY_LENGTH, own.bytes(), 0, KEY_LENGTH);
                System.arraycopy(key.bytes(), tweakAt, own.bytes(), KEY_LENGTH, own.length() - KEY_LENGTH);
                passes.add(new BatchingCipher(scheme.with(specs.get(i)), own, accelerator));
            }
        }
    }

    @Override
    public void encrypt(long firstSector, ByteBuffer source, ByteBuffer target) {
        ByteBuffer from = source;
        for (SectorCipher pass : passes) {
            pass.encrypt(firstSector, from, target);
            from = target.slice(target.position(), source.remaining());
        }
    }

    @Override
    public void decrypt(long firstSector, ByteBuffer source, ByteBuffer target) {
        ByteBuffer from = source;
        for (int i = passes.size() - 1; i >= 0; i--) {
            passes.get(i).decrypt(firstSector, from, target);
            from = target.slice(target.position(), source.remaining());
        }
    }

    @Override
    public void close() {
        passes.forEach(SectorCipher::close);
    }
}
