package org.cryptview.os.accelerator;

import java.util.Optional;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.Argon2;
import org.cryptview.error.UnsupportedException;
import org.cryptview.ffi.NativeLibraries;
import org.cryptview.os.Platform;

/** Argon2 from libargon2 where that is installed, and else in Java. Nothing is loaded until a key slot needs it. */
public final class SystemArgon2 implements Argon2 {
    private static final Argon2 PORTABLE = Argon2.portable();

    /** Set up by the class loader, on first use. */
    private static final class Installed {
        static final Optional<LibArgon2> LIBRARY = GcryptAccelerator.isAllowed() ? load() : Optional.empty();

        private static Optional<LibArgon2> load() {
            try {
                return NativeLibraries.load(LibArgon2.class, NativeLibraries.fileNames("libargon2", 1));
            } catch (UnsupportedException noNativeCode) {
                return Optional.empty();
            }
        }
    }

    /** The name of the Argon2 code that runs, for the benchmark. */
    public static String name() {
        return Installed.LIBRARY.isPresent() ? "libargon2" : "BouncyCastle, on one thread";
    }

    /** The heap's limit follows that of a container, so it also serves as the limit for native memory. */
    @Override
    public long memoryAvailable() {
        long limit = Installed.LIBRARY.isPresent() ? Runtime.getRuntime().maxMemory() : PORTABLE.memoryAvailable();
        return Math.min(limit, Platform.current().freeMemory());
    }

    @Override
    public Secret derive(Cost cost, Secret password, byte[] salt, int length) {
        return Installed.LIBRARY
                .map(library -> derive(library, cost, password, salt, length))
                .orElseGet(() -> PORTABLE.derive(cost, password, salt, length));
    }

    /** The secrets cross in memory of our own: a copy that jnr-ffi made could not be wiped. */
    private static Secret derive(LibArgon2 library, Cost cost, Secret password, byte[] salt, int length) {
        Pointer memory = Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), length + password.length());
        try {
            memory.put(length, password.bytes(), 0, password.length());
            int result = library.argon2_hash(
                    cost.passes(),
                    cost.memoryKiB(),
                    cost.lanes(),
                    memory.slice(length),
                    password.length(),
                    salt,
                    salt.length,
                    memory,
                    length,
                    null,
                    0,
                    cost.variant() == Variant.ARGON2I ? LibArgon2.TYPE_I : LibArgon2.TYPE_ID,
                    LibArgon2.VERSION_13);
            if (result == LibArgon2.MEMORY_ALLOCATION_ERROR) {
                throw new OutOfMemoryError("libargon2");
            }
            if (result != 0) {
                // Most likely it may not start threads here.
                return PORTABLE.derive(cost, password, salt, length);
            }
            Secret key = Secret.adopt(new byte[length]);
            memory.get(0, key.bytes(), 0, length);
            return key;
        } finally {
            memory.setMemory(0, (long) length + password.length(), (byte) 0);
        }
    }
}
