package org.cryptview.os.accelerator;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;

/**
 * A block cipher of 128 bits. libgcrypt takes many blocks at once only in some modes, and ECB is not among them. But
 * decrypting with CBC gives D(X[i]) XOR X[i-1], and with CFB, one block further on, E(X[i]) XOR X[i+1].
 */
final class GcryptBlocks implements Accelerator.Blocks {
    private static final int BLOCK = 16;
    private static final int CHUNK = 8192;

    private final LibGcrypt gcrypt;
    private final long cbc;
    private final long cfb;

    /** A chunk, with room for a neighbour on either side. Whatever is there cancels out. */
    private final NativeBytes input = new NativeBytes(BLOCK + CHUNK + BLOCK);

    private final NativeBytes output = new NativeBytes(CHUNK);
    private final byte[] results = new byte[CHUNK];
    private final byte[] neighbours = new byte[CHUNK];

    private GcryptBlocks(LibGcrypt gcrypt, long cbc, long cfb) {
        this.gcrypt = gcrypt;
        this.cbc = cbc;
        this.cfb = cfb;
    }

    static Optional<Accelerator.Blocks> open(LibGcrypt gcrypt, int algorithm, Secret key) {
        OptionalLong cbc = gcrypt.open(algorithm, LibGcrypt.MODE_CBC, key);
        OptionalLong cfb = gcrypt.open(algorithm, LibGcrypt.MODE_CFB, key);
        if (cbc.isPresent() && cfb.isPresent()) {
            return Optional.of(new GcryptBlocks(gcrypt, cbc.getAsLong(), cfb.getAsLong()));
        }
        LongStream.concat(cbc.stream(), cfb.stream()).forEach(gcrypt::close);
        return Optional.empty();
    }

    @Override
    public void apply(boolean encrypting, byte[] from, byte[] to, int length) {
        long handle = encrypting ? cfb : cbc;
        int iv = encrypting ? BLOCK : 0;
        for (int at = 0; at < length; at += CHUNK) {
            int chunk = Math.min(CHUNK, length - at);
            input.bytes().put(BLOCK, from, at, chunk);
            gcrypt.setIv(handle, input.address() + iv, BLOCK);
            gcrypt.apply(false, handle, input.address() + iv + BLOCK, output.address(), chunk);
            input.bytes().get(encrypting ? 2 * BLOCK : 0, neighbours, 0, chunk);
            output.bytes().get(0, results, 0, chunk);
            // HotSpot turns the loop into vector instructions only while all arrays share one index.
            byte[] target = at == 0 ? to : results;
            for (int i = 0; i < chunk; i++) {
                target[i] = (byte) (results[i] ^ neighbours[i]);
            }
            if (at != 0) {
                System.arraycopy(results, 0, to, at, chunk);
            }
        }
    }

    @Override
    public void wipe() {
        gcrypt.close(cbc);
        gcrypt.close(cfb);
        input.close();
        output.close();
        Arrays.fill(results, (byte) 0);
        Arrays.fill(neighbours, (byte) 0);
    }
}
