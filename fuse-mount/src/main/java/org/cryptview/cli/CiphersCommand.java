package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.report.CipherFacts;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code cryptview ciphers}. */
@Command(
        name = "ciphers",
        header = "List the modes, with what each leaks and who else opens it.",
        description =
                "A block has 16 bytes. Except in Elephant and P1619, serpent, twofish, camellia, aria, sm4 or cast6 can replace aes.",
        footer = "  cryptview ciphers")
final class CiphersCommand extends Subcommand {
    @Option(names = "--json", description = "Print a JSON array, with an object for each mode.")
    private boolean json;

    @Override
    void run(Resources resources) throws IOException {
        if (json) {
            Streams.json(CipherSpec.examples().stream().map(CipherFacts::of).toList());
            return;
        }
        for (CipherSpec spec : CipherSpec.examples()) {
            Streams.result(spec.toString());
            for (String clause : CipherFacts.clauses(spec)) {
                Streams.result("    " + clause);
            }
        }
    }
}
