package org.cryptview.cli;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.cryptview.container.Kdf;
import org.cryptview.container.KdfFunction;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.Pbkdf2;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.platform.SystemArgon2;
import org.cryptview.report.Facts;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code cryptview benchmark}. */
@Command(
        name = "benchmark",
        header = "Measure this machine's rate for each mode and key derivation function.",
        description = "It works in memory, with sectors of 512 bytes. AES uses one core, and the other ciphers all.",
        footer = "  cryptview benchmark --cipher aes-xts-plain64")
final class BenchmarkCommand extends Subcommand {
    private static final int REQUEST = 128 * 1024;
    private static final Duration TIME_EACH_WAY = Duration.ofMillis(400);
    private static final int KEY_LENGTH = 32;

    @Option(
            names = {"-c", "--cipher"},
            paramLabel = "SPEC",
            description = "Measure only this cipher.")
    private @Nullable String cipher;

    @Override
    void run(Resources resources) throws IOException {
        List<CipherSpec> specs = cipher == null ? usualCiphers() : List.of(CipherSpec.parse(cipher));
        if (cipher == null) {
            measureKeyDerivation();
        }
        print("%-32s %8s %18s %18s", "cipher", "key bits", "encryption", "decryption");
        for (CipherSpec spec : specs) {
            measure(spec);
        }
    }

    private static List<CipherSpec> usualCiphers() {
        Stream<CipherSpec> others =
                Stream.of("serpent", "twofish", "camellia").map(name -> CipherSpec.parse(name + "-xts-plain64"));
        return Stream.concat(CipherSpec.examples().stream(), others).toList();
    }

    private static void measureKeyDerivation() throws IOException {
        for (Hash hash : List.of(Hash.SHA1, Hash.SHA256, Hash.SHA512, Hash.RIPEMD160, Hash.WHIRLPOOL)) {
            print(
                    "%-18s %9d iterations a second, for a 256-bit key",
                    "pbkdf2-" + hash, Pbkdf2.iterationsPerSecond(hash, KEY_LENGTH));
        }
        for (KdfFunction variant : List.of(KdfFunction.ARGON2I, KdfFunction.ARGON2ID)) {
            KdfRequest request = new KdfRequest(KeyStretcher.standard().with(new SystemArgon2())).function(variant);
            Kdf kdf = request.forSlot(Hash.SHA256, KEY_LENGTH);
            print("%-18s %s in 2 seconds (%s)", variant, Facts.phrase(kdf.details()), SystemArgon2.name());
        }
    }

    private static void measure(CipherSpec spec) throws IOException {
        int keyLength = Collections.max(spec.keyLengths());
        ByteBuffer data = ByteBuffer.allocateDirect(REQUEST);
        try (SectorCipher sectors = SectorCipher.create(
                SectorScheme.of(spec, SectorScheme.CLASSIC_SECTOR), Secret.random(keyLength, new SecureRandom()))) {
            double encrypting = mebibytesPerSecond(() -> sectors.encrypt(0, data, data));
            double decrypting = mebibytesPerSecond(() -> sectors.decrypt(0, data, data));
            print("%-32s %8d %12.0f MiB/s %12.0f MiB/s", spec, 8 * keyLength, encrypting, decrypting);
        }
    }

    /** The best of many short runs, which leaves out the JIT's warm-up. */
    private static double mebibytesPerSecond(Runnable request) {
        int perMebibyte = (1 << 20) / REQUEST;
        long fastest = Long.MAX_VALUE;
        for (long begun = System.nanoTime(); System.nanoTime() - begun < TIME_EACH_WAY.toNanos(); ) {
            long start = System.nanoTime();
            for (int i = 0; i < perMebibyte; i++) {
                request.run();
            }
            fastest = Math.min(fastest, System.nanoTime() - start);
        }
        return 1e9 / fastest;
    }

    @com.google.errorprone.annotations.FormatMethod
    private static void print(String format, Object... values) throws IOException {
        Streams.result(String.format(Locale.ROOT, format, values));
    }
}
