package org.cryptview.options;

import java.time.Duration;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import picocli.CommandLine.Option;

/** How hard a new passphrase is to guess. */
public final class KdfOptions {
    @Option(
            names = {"-i", "--iter-time"},
            paramLabel = "MS",
            converter = Converters.SmallCount.class,
            description = "How long unlocking should take on this machine (default: ${DEFAULT-VALUE}).")
    private int milliseconds = 2000;

    @Option(
            names = "--pbkdf-force-iterations",
            paramLabel = "N",
            converter = Converters.Count.class,
            description = "Use so many iterations, and measure nothing.")
    private long iterations;

    public KdfRequest request(KeyStretcher stretcher) {
        return new KdfRequest(stretcher).time(Duration.ofMillis(milliseconds)).iterations(iterations);
    }
}
