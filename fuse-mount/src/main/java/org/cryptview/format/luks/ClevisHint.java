package org.cryptview.format.luks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.container.Token;
import org.cryptview.format.ContainerRequest;
import org.cryptview.formats.Containers;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.user.PrintableText;

/** Clevis has no token plug-in, but it prints a slot's passphrase, which {@code --extpass} takes. */
final class ClevisHint {
    private ClevisHint() {}

    /** Clevis reads only a file or a disk that begins with the header. For any other place, a backup of that serves. */
    static String of(Token token, ContainerRequest request) throws IOException {
        String file = request.location().header().map(Path::toString).orElse(request.name());
        if (beginsWithHeader(file)) {
            return "add " + option(file, token);
        }
        return "save its header as luks.header with 'cryptview header backup', and add " + option("luks.header", token);
    }

    private static String option(String file, Token token) {
        String command = "clevis luks pass -d " + PrintableText.word(file) + " -s "
                + token.slots().get(0);
        return "--extpass " + PrintableText.word(command);
    }

    private static boolean beginsWithHeader(String file) throws IOException {
        try (Resources resources = new Resources()) {
            return Files.exists(Path.of(file))
                    && Containers.recognises(ContainerFiles.open(Path.of(file), false, resources));
        }
    }
}
