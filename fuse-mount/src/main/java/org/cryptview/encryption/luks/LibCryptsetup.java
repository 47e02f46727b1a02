package org.cryptview.encryption.luks;

import jnr.ffi.Pointer;
import jnr.ffi.annotations.Delegate;
import jnr.ffi.byref.NativeLongByReference;
import jnr.ffi.byref.PointerByReference;
import jnr.ffi.types.size_t;
import org.jspecify.annotations.Nullable;

/** What it takes of libcryptsetup to give a token plug-in the header that it reads its token from. */
public interface LibCryptsetup {
    int LOG_ERROR = 1;
    int DEBUG_ALL = -1;
    int DEBUG_NONE = 0;

    /** Receives each message. A negative level is for debugging. */
    interface Log {
        @Delegate
        void message(int level, String text, Pointer unused);
    }

    /** The functions of one plug-in. The last three may be missing. */
    interface TokenPlugin {
        int cryptsetup_token_open(
                Pointer device,
                int token,
                PointerByReference secret,
                NativeLongByReference length,
                @Nullable Pointer parameters);

        int cryptsetup_token_open_pin(
                Pointer device,
                int token,
                Pointer pin,
                @size_t long pinLength,
                PointerByReference secret,
                NativeLongByReference length,
                @Nullable Pointer parameters);

        int cryptsetup_token_validate(Pointer device, Pointer json);

        void cryptsetup_token_buffer_free(Pointer secret, @size_t long length);
    }

    /** Since version 2.4. Null if it was built without plug-ins. */
    @Nullable
    String crypt_token_external_path();

    int crypt_init(PointerByReference device, String path);

    int crypt_load(Pointer device, String type, @Nullable Pointer parameters);

    int crypt_token_json_get(Pointer device, int token, PointerByReference json);

    void crypt_set_log_callback(@Nullable Pointer device, Log log, @Nullable Pointer unused);

    void crypt_set_debug_level(int level);

    void crypt_free(Pointer device);
}
