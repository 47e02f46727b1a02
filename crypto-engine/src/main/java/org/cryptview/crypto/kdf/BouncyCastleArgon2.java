package org.cryptview.crypto.kdf;

import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;
import org.cryptview.crypto.Secret;

/** Argon2 in plain Java. */
final class BouncyCastleArgon2 implements Argon2 {
    private static final long REST_OF_THE_PROGRAM = 16 << 20;

    @Override
    public Secret derive(Cost cost, Secret password, byte[] salt, int length) {
        Argon2BytesGenerator generator = new Argon2BytesGenerator();
        generator.init(new Argon2Parameters.Builder(
                        cost.variant() == Variant.ARGON2I ? Argon2Parameters.ARGON2_i : Argon2Parameters.ARGON2_id)
                .withVersion(Argon2Parameters.ARGON2_VERSION_13)
                .withIterations(cost.passes())
                .withMemoryAsKB(cost.memoryKiB())
                .withParallelism(cost.lanes())
                .withSalt(salt)
                .build());
        Secret key = Secret.adopt(new byte[length]);
        generator.generateBytes(password.bytes(), key.bytes());
        return key;
    }

    /** Each block of 1 KiB is an object of its own, which takes a sixteenth more. */
    @Override
    public long memoryAvailable() {
        return Math.max(0, Runtime.getRuntime().maxMemory() - REST_OF_THE_PROGRAM) / 17 * 16;
    }
}
