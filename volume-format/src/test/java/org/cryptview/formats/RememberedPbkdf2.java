package org.cryptview.formats;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.Pbkdf2;

/** Derives each key once. The thousands of states that a crash can leave have the same few salts. */
final class RememberedPbkdf2 implements Accelerator {
    private final Map<Inputs, byte[]> keys = new ConcurrentHashMap<>();

    private record Inputs(Hash hash, ByteBuffer password, ByteBuffer salt, long iterations, int length) {}

    @Override
    public Optional<Secret> pbkdf2(Hash hash, Secret password, byte[] salt, long iterations, int length) {
        Inputs inputs = new Inputs(
                hash, ByteBuffer.wrap(password.bytes().clone()), ByteBuffer.wrap(salt.clone()), iterations, length);
        byte[] key = keys.computeIfAbsent(
                inputs,
                absent ->
                        Pbkdf2.derive(hash, password, salt, iterations, length).bytes());
        return Optional.of(Secret.adopt(key.clone()));
    }
}
