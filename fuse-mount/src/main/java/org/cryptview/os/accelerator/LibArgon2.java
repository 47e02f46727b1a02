package org.cryptview.os.accelerator;

import jnr.ffi.Pointer;
import jnr.ffi.annotations.In;
import jnr.ffi.annotations.Out;
import jnr.ffi.types.size_t;
import org.jspecify.annotations.Nullable;

/** The reference implementation of Argon2. */
public interface LibArgon2 {
    int MEMORY_ALLOCATION_ERROR = -22;
    int TYPE_I = 1;
    int TYPE_ID = 2;
    int VERSION_13 = 0x13;

    /** Runs a thread for each lane, and wipes its memory afterwards. */
    int argon2_hash(
            int passes,
            int memoryKiB,
            int lanes,
            Pointer password,
            @size_t long passwordLength,
            @In byte[] salt,
            @size_t long saltLength,
            @Out Pointer hash,
            @size_t long hashLength,
            @Nullable Pointer encoded,
            @size_t long encodedLength,
            int type,
            int version);
}
