package org.cryptview.formats.bitlocker;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.crypto.Secret;

/** The ways to encrypt sectors. */
enum Method {
    ELEPHANT_128(0x8000, "aes-cbc-elephant", 32),
    ELEPHANT_256(0x8001, "aes-cbc-elephant", 64),
    CBC_128(0x8002, "aes-cbc-eboiv", 16),
    CBC_256(0x8003, "aes-cbc-eboiv", 32),
    XTS_128(0x8004, "aes-xts-plain64", 32),
    XTS_256(0x8005, "aes-xts-plain64", 64);

    final String cipher;
    final int keyLength;
    private final int number;

    Method(int number, String cipher, int keyLength) {
        this.number = number;
        this.cipher = cipher;
        this.keyLength = keyLength;
    }

    static Optional<Method> numbered(int number) {
        return Stream.of(values()).filter(method -> method.number == number).findFirst();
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
