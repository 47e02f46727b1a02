package org.cryptview.os.accelerator;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.kenai.jffi.CallContext;
import com.kenai.jffi.CallingConvention;
import com.kenai.jffi.HeapInvocationBuffer;
import com.kenai.jffi.Invoker;
import com.kenai.jffi.Library;
import com.kenai.jffi.Type;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.cryptview.crypto.Secret;

/**
 * The functions of libgcrypt. They are called through jffi, which lies beneath jnr-ffi: a call through jnr-ffi takes
 * longer than encrypting a sector. Every argument is a machine word.
 */
final class LibGcrypt {
    static final int MODE_CFB = 2;
    static final int MODE_CBC = 3;
    static final int MODE_XTS = 13;

    /** The first version with XTS. */
    private static final String LEAST_VERSION = "1.8.0";

    private static final int DISABLE_SECURE_MEMORY = 37;
    private static final int INITIALIZATION_FINISHED = 38;
    private static final int KDF_PBKDF2 = 34;
    private static final Invoker INVOKER = Invoker.getInstance();
    private static final CallContext ONE = taking(1);
    private static final CallContext THREE = taking(3);
    private static final CallContext FOUR = taking(4);
    private static final CallContext FIVE = taking(5);

    private final Library library;
    private final long setIv;
    private final long encrypt;
    private final long decrypt;

    private LibGcrypt(Library library) {
        this.library = library;
        this.setIv = symbol("gcry_cipher_setiv");
        this.encrypt = symbol("gcry_cipher_encrypt");
        this.decrypt = symbol("gcry_cipher_decrypt");
    }

    /** The first of the named libraries that is installed, and new enough. */
    static Optional<LibGcrypt> load(List<String> names) {
        return names.stream()
                .flatMap(name -> Stream.ofNullable(Library.getCachedInstance(name, Library.LAZY | Library.LOCAL)))
                .map(LibGcrypt::new)
                .filter(LibGcrypt::start)
                .findFirst();
    }

    private boolean start() {
        try (NativeBytes least = new NativeBytes((LEAST_VERSION + "\0").getBytes(US_ASCII))) {
            if (INVOKER.invokeN1(ONE, symbol("gcry_check_version"), least.address()) == 0) {
                return false;
            }
        }
        // Its locked pool is small, and complains where it cannot lock. Contexts are wiped all the same.
        INVOKER.invokeN1(ONE, symbol("gcry_control"), DISABLE_SECURE_MEMORY);
        INVOKER.invokeN1(ONE, symbol("gcry_control"), INITIALIZATION_FINISHED);
        return true;
    }

    /** A keyed handle, or none if this build lacks the cipher or will not take the key. */
    OptionalLong open(int algorithm, int mode, Secret key) {
        try (NativeBytes holder = new NativeBytes(Long.BYTES);
                NativeBytes copy = new NativeBytes(key.bytes())) {
            if ((int) INVOKER.invokeN4(FOUR, symbol("gcry_cipher_open"), holder.address(), algorithm, mode, 0) != 0) {
                return OptionalLong.empty();
            }
            long handle = holder.bytes().order(ByteOrder.nativeOrder()).getLong(0);
            if ((int) INVOKER.invokeN3(THREE, symbol("gcry_cipher_setkey"), handle, copy.address(), key.length())
                    != 0) {
                close(handle);
                return OptionalLong.empty();
            }
            return OptionalLong.of(handle);
        }
    }

    /** Wipes the key schedule too. */
    void close(long handle) {
        INVOKER.invokeN1(ONE, symbol("gcry_cipher_close"), handle);
    }

    void setIv(long handle, long iv, int length) {
        check(INVOKER.invokeN3(THREE, setIv, handle, iv, length));
    }

    void apply(boolean encrypting, long handle, long from, long to, int length) {
        check(INVOKER.invokeN5(FIVE, encrypting ? encrypt : decrypt, handle, to, length, from, length));
    }

    /** Empty if this build lacks the hash. */
    Optional<Secret> pbkdf2(int hash, Secret password, byte[] salt, long iterations, int length) {
        try (NativeBytes input = new NativeBytes(password.bytes());
                NativeBytes salted = new NativeBytes(salt);
                NativeBytes output = new NativeBytes(length)) {
            long[] arguments = {
                input.address(),
                password.length(),
                KDF_PBKDF2,
                hash,
                salted.address(),
                salt.length,
                iterations,
                length,
                output.address()
            };
            CallContext context = taking(arguments.length);
            HeapInvocationBuffer call = new HeapInvocationBuffer(context);
            LongStream.of(arguments).forEach(call::putLong);
            if (INVOKER.invokeInt(context, symbol("gcry_kdf_derive"), call) != 0) {
                return Optional.empty();
            }
            Secret key = Secret.adopt(new byte[length]);
            output.bytes().get(0, key.bytes());
            return Optional.of(key);
        }
    }

    private long symbol(String name) {
        long address = library.getSymbolAddress(name);
        if (address == 0) {
            throw new UnsatisfiedLinkError("libgcrypt lacks " + name);
        }
        return address;
    }

    private static void check(long result) {
        if ((int) result != 0) {
            throw new IllegalStateException("libgcrypt failed with error " + (result & 0xffff));
        }
    }

    private static CallContext taking(int words) {
        Type[] parameters = new Type[words];
        Arrays.fill(parameters, Type.SINT64);
        return CallContext.getCallContext(Type.SINT64, parameters, CallingConvention.DEFAULT, /* saveErrno= */ false);
    }
}
