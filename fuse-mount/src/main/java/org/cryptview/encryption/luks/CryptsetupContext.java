package org.cryptview.encryption.luks;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.Optional;
import jnr.ffi.Pointer;
import jnr.ffi.byref.PointerByReference;
import org.cryptview.container.KeySlots;
import org.cryptview.container.Token;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.Posix;
import org.cryptview.storage.Storage;
import org.cryptview.user.User;

/**
 * libcryptsetup, with a header loaded. It reads only files, and would write to one to mend it. So it gets a copy of the
 * metadata in memory, without key material, wherever the container lies.
 */
final class CryptsetupContext implements AutoCloseable {

    private final LibCryptsetup library;
    private final User user;

    /** The library calls it for as long as this is open. */
    private final LibCryptsetup.Log log = (level, text, unused) -> receive(level, text);

    private final MemoryFile copy;
    private final Pointer device;
    private String lastDetail = "";

    CryptsetupContext(LibCryptsetup library, KeySlots slots, User user) throws IOException {
        this.library = library;
        this.user = user;
        this.copy = new MemoryFile();
        try {
            this.device = load(slots, copy.path().toString());
        } catch (IOException e) {
            copy.close();
            throw e;
        }
    }

    private Pointer load(KeySlots slots, String path) throws IOException {
        Storage metadata = slots.metadataArea();
        try (RandomAccessFile file = new RandomAccessFile(path, "rw")) {
            file.getChannel().write(metadata.read(0, (int) metadata.size()));
            file.setLength(slots.headerArea().size());
        }
        PointerByReference made = new PointerByReference();
        int result = library.crypt_init(made, path);
        if (result == 0) {
            library.crypt_set_log_callback(made.getValue(), log, null);
            result = library.crypt_load(made.getValue(), "LUKS2", null);
            if (result == 0) {
                library.crypt_set_debug_level(LibCryptsetup.DEBUG_ALL);
                return made.getValue();
            }
            library.crypt_free(made.getValue());
        }
        throw new UnsupportedException("libcryptsetup refuses the header, so no token can be tried: "
                + Posix.libc().strerror(-result));
    }

    private void receive(int level, String text) {
        if (level < 0) {
            lastDetail = text.strip();
        } else {
            text.lines().forEach(user::tell);
        }
    }

    Pointer device() {
        return device;
    }

    Pointer jsonOf(Token token) throws UnsupportedException {
        PointerByReference json = new PointerByReference();
        if (library.crypt_token_json_get(device, token.id(), json) < 0) {
            throw new UnsupportedException("libcryptsetup does not find " + TokenUnlock.nameOf(token));
        }
        lastDetail = "";
        return json.getValue();
    }

    /** Plug-ins give most of their reasons only as messages for debugging. This is the last since {@link #jsonOf}. */
    Optional<String> lastDetail() {
        return Optional.of(lastDetail).filter(text -> !text.isEmpty() && !text.startsWith("Requesting JSON"));
    }

    @Override
    public void close() {
        library.crypt_set_debug_level(LibCryptsetup.DEBUG_NONE);
        library.crypt_free(device);
        copy.close();
    }
}
