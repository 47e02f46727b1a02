package org.cryptview.cli;

import static org.cryptview.crypto.sector.Authentication.CHACHA20;
import static org.cryptview.crypto.sector.Authentication.GCM;
import static org.cryptview.crypto.sector.Authentication.XTS_PLAIN64_SHA256;
import static org.cryptview.crypto.sector.Authentication.XTS_RANDOM_SHA256;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.os.process.Resources;
import org.cryptview.user.StandardStreams;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "ciphers",
        header = "List the modes, with what each leaks and who else opens it.",
        description = "A block has 16 bytes. Except in Elephant, in P1619 and with --integrity,"
                + " serpent, twofish, camellia, aria, sm4 or cast6 can replace aes.",
        footer = "  cryptview ciphers")
final class CiphersCommand extends Subcommand {
    @Option(names = "--json", description = "Print a JSON array, with an object for each mode.")
    private boolean json;

    @Override
    void run(Resources resources) throws IOException {
        List<CipherSpec> specs = new ArrayList<>(CipherSpec.examples());
        Stream.of(XTS_RANDOM_SHA256, XTS_PLAIN64_SHA256, GCM, CHACHA20).forEach(pair -> specs.add(pair.spec()));
        if (json) {
            StandardStreams.json(specs.stream().map(CipherFacts::of).toList());
            return;
        }
        for (CipherSpec spec : specs) {
            StandardStreams.result(spec
                    + spec.authentication()
                            .map(pair -> " --integrity " + pair.integrity())
                            .orElse(""));
            for (String clause : CipherFacts.clauses(spec)) {
                StandardStreams.result("    " + clause);
            }
        }
    }
}
