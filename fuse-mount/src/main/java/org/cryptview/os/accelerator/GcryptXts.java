package org.cryptview.os.accelerator;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;
import org.cryptview.crypto.Accelerator;

/** XTS, a sector a call, on the caller's own buffers. */
final class GcryptXts implements Accelerator.Sectors {
    private static final int TWEAK = 16;

    private final LibGcrypt gcrypt;
    private final long handle;
    private final int sectorSize;
    private final NativeBytes tweak = new NativeBytes(TWEAK);

    GcryptXts(LibGcrypt gcrypt, long handle, int sectorSize) {
        this.gcrypt = gcrypt;
        this.handle = handle;
        this.sectorSize = sectorSize;
        tweak.bytes().order(LITTLE_ENDIAN);
    }

    @Override
    public void apply(boolean encrypting, long firstTweak, int step, ByteBuffer source, ByteBuffer target) {
        if (target.isReadOnly()) {
            throw new ReadOnlyBufferException();
        }
        long from = NativeBytes.addressOf(source);
        long to = NativeBytes.addressOf(target);
        long number = firstTweak;
        try {
            for (int at = 0; at < source.remaining(); at += sectorSize, number += step) {
                // After a sector, libgcrypt itself adds one to the tweak.
                if (at == 0 || step != 1) {
                    tweak.bytes().putLong(0, number);
                    gcrypt.setIv(handle, tweak.address(), TWEAK);
                }
                gcrypt.apply(encrypting, handle, from + at, to + at, sectorSize);
            }
        } finally {
            Reference.reachabilityFence(source);
            Reference.reachabilityFence(target);
        }
    }

    @Override
    public void wipe() {
        gcrypt.close(handle);
        tweak.close();
    }
}
