package org.cryptview.cli.option;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.container.KdfFunction;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How hard a new passphrase is to guess. */
@HelpHeading(value = "Cost of guessing the passphrase", order = 2)
public final class KdfOptions {
    @Option(
            names = "--pbkdf",
            paramLabel = "NAME",
            description = "One of ${COMPLETION-CANDIDATES}. LUKS2 defaults to argon2id; LUKS1 has only pbkdf2.")
    private @Nullable KdfFunction function;

    @Option(
            names = {"-i", "--iter-time"},
            paramLabel = "MS",
            description = "How long unlocking should take on this machine (default: 2000).")
    private @Nullable Integer milliseconds;

    @Option(
            names = "--pbkdf-force-iterations",
            paramLabel = "N",
            description = "Use so many iterations, and measure nothing.")
    private long iterations;

    @Option(
            names = "--pbkdf-memory",
            paramLabel = "KIB",
            description = "The most memory for Argon2 (default: 1048576, or less on a small machine).")
    private @Nullable Long memoryKiB;

    @Option(
            names = "--pbkdf-parallel",
            paramLabel = "N",
            description = "Argon2's lanes: at most 4, which is the default, and no more than there are processors.")
    private @Nullable Integer lanes;

    public boolean isGiven() {
        return iterations != 0
                || Stream.of(function, milliseconds, memoryKiB, lanes).anyMatch(Objects::nonNull);
    }

    public KdfRequest request(KeyStretcher stretcher) {
        KdfRequest request = new KdfRequest(stretcher).iterations(iterations);
        Optional.ofNullable(milliseconds).map(Duration::ofMillis).ifPresent(request::time);
        Optional.ofNullable(function).ifPresent(request::function);
        Optional.ofNullable(memoryKiB).ifPresent(request::memory);
        Optional.ofNullable(lanes).ifPresent(request::lanes);
        return request;
    }
}
