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
import org.cryptview.os.accelerator.AcceleratorUseRecorder;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.accelerator.SystemArgon2;
import org.cryptview.os.process.Resources;
import org.cryptview.user.FactFormatter;
import org.cryptview.user.StandardStreams;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "benchmark",
        header = "Measure this machine's rate for each mode and key derivation function.",
        description = "It works in memory. AES uses one core, and the other ciphers all."
                + " With CRYPTVIEW_NO_NATIVE_CRYPTO=1, every command leaves libgcrypt and libargon2 out.",
        footer = "  cryptview benchmark --cipher aes-xts-plain64")
final class BenchmarkCommand extends Subcommand {
    private static final int REQUEST = 1 << 20;

    /** Longer than the JIT takes for its next step. */
    private static final Duration SETTLING_TIME = Duration.ofMillis(500);

    private static final int KEY_LENGTH = 32;

    @Option(
            names = {"-c", "--cipher"},
            paramLabel = "SPEC",
            description = "Measure only this cipher.")
    private @Nullable String cipher;

    @Option(names = "--hash", paramLabel = "NAME", description = "Measure only PBKDF2 with this hash.")
    private @Nullable String hash;

    @Option(names = "--sector-size", paramLabel = "BYTES", description = "Default: ${DEFAULT-VALUE}.")
    private int sectorSize = SectorScheme.CLASSIC_SECTOR;

    @Override
    void run(Resources resources) throws IOException {
        if (hash != null) {
            measure(Hash.named(hash));
        }
        if (cipher == null && hash == null) {
            measureKeyDerivation();
        }
        if (cipher != null || hash == null) {
            print("%-32s %8s %18s %18s  %s", "cipher", "key bits", "encryption", "decryption", "code");
            for (CipherSpec spec : cipher == null ? usualCiphers() : List.of(CipherSpec.parse(cipher))) {
                measure(spec);
            }
        }
    }

    private List<CipherSpec> usualCiphers() {
        Stream<CipherSpec> others =
                Stream.of("serpent", "twofish", "camellia").map(name -> CipherSpec.parse(name + "-xts-plain64"));
        return Stream.concat(CipherSpec.examples().stream(), others)
                .filter(spec -> sectorSize <= spec.largestSector())
                .toList();
    }

    private static void measureKeyDerivation() throws IOException {
        for (Hash each : List.of(Hash.SHA1, Hash.SHA256, Hash.SHA512, Hash.RIPEMD160, Hash.WHIRLPOOL)) {
            measure(each);
        }
        for (KdfFunction variant : List.of(KdfFunction.ARGON2I, KdfFunction.ARGON2ID)) {
            KdfRequest request = new KdfRequest(KeyStretcher.standard().with(new SystemArgon2())).function(variant);
            Kdf kdf = request.forSlot(Hash.SHA256, KEY_LENGTH);
            print("%-18s %s in 2 seconds (%s)", variant, FactFormatter.phrase(kdf.details()), SystemArgon2.name());
        }
    }

    private static void measure(Hash function) throws IOException {
        AcceleratorUseRecorder gcrypt = new AcceleratorUseRecorder(GcryptAccelerator.whereFaster());
        long rate = Pbkdf2.iterationsPerSecond(function, KEY_LENGTH, gcrypt);
        print("%-18s %9d iterations a second, for a 256-bit key (%s)", "pbkdf2-" + function, rate, code(gcrypt));
    }

    private void measure(CipherSpec spec) throws IOException {
        int keyLength = Collections.max(spec.keyLengths());
        AcceleratorUseRecorder gcrypt = new AcceleratorUseRecorder(GcryptAccelerator.whereFaster());
        try (SectorCipher sectors = SectorCipher.create(
                SectorScheme.of(spec, sectorSize), Secret.random(keyLength, new SecureRandom()), gcrypt)) {
            ByteBuffer data = ByteBuffer.allocateDirect(REQUEST / sectorSize * sectorSize);
            double encrypting = mebibytesPerSecond(() -> sectors.encrypt(0, data, data));
            double decrypting = mebibytesPerSecond(() -> sectors.decrypt(0, data, data));
            print("%-32s %8d %12.0f MiB/s %12.0f MiB/s  %s", spec, 8 * keyLength, encrypting, decrypting, code(gcrypt));
        }
    }

    private static String code(AcceleratorUseRecorder gcrypt) {
        return gcrypt.sawUse() ? "libgcrypt" : "Java";
    }

    /** The best of many requests, which go on until the JIT has stopped making them faster. */
    private static double mebibytesPerSecond(Runnable request) {
        long fastest = Long.MAX_VALUE;
        long mark = Long.MAX_VALUE;
        for (long improved = System.nanoTime(); System.nanoTime() - improved < SETTLING_TIME.toNanos(); ) {
            long start = System.nanoTime();
            request.run();
            fastest = Math.min(fastest, System.nanoTime() - start);
            if (fastest < mark - mark / 10) {
                mark = fastest;
                improved = System.nanoTime();
            }
        }
        return 1e9 / fastest;
    }

    @com.google.errorprone.annotations.FormatMethod
    private static void print(String format, Object... values) throws IOException {
        StandardStreams.result(String.format(Locale.ROOT, format, values));
    }
}
