package org.cryptview.formats.bitlocker;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.crypto.Secret;

/** The ways to encrypt sectors, in the order of their numbers from 0x8000. */
enum Method {
    ELEPHANT_128("aes-cbc-elephant", 32),
    ELEPHANT_256("aes-cbc-elephant", 64),
    CBC_128("aes-cbc-eboiv", 16),
    CBC_256("aes-cbc-eboiv", 32),
    XTS_128("aes-xts-plain64", 32),
    XTS_256("aes-xts-plain64", 64);

    private static final int FIRST = 0x8000;

    final String cipher;
    final int keyLength;

    Method(String cipher, int keyLength) {
        this.cipher = cipher;
        this.keyLength = keyLength;
    }

    static Optional<Method> numbered(int number) {
        return Stream.of(values()).skip(Math.max(0, number - FIRST)).findFirst().filter(method -> number >= FIRST);
    }

    /** The key as dm-crypt takes it, if it is this method's. Windows gives Elephant's two halves 32 bytes each. */
    Optional<Secret> packed(Secret key) {
        if (this == ELEPHANT_128 && key.length() == 2 * keyLength) {
            Secret packed = key.slice(0, keyLength);
            ByteBuffer.wrap(packed.bytes()).put(keyLength / 2, key.bytes(), keyLength, keyLength / 2);
            return Optional.of(packed);
        }
        return key.length() == keyLength ? Optional.of(key.copy()) : Optional.empty();
    }
}
