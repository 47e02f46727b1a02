package org.cryptview.encryption.luks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.container.Token;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.SourcePart;
import org.cryptview.user.PrintableText;

/** What to tell a user of Clevis, which keeps its bindings in tokens, or for LUKS1 in LUKSMETA data. */
final class ClevisHint {
    private ClevisHint() {}

    /**
     * Clevis has no token plug-in, but it prints a slot's passphrase, which {@code --extpass} takes. It reads only a file or a
     * disk that begins with the header. For any other place, a backup of that serves.
     */
    static String of(Token token, ContainerRequest request) throws IOException {
        String file = request.location().header().map(Path::toString).orElse(request.name());
        if (beginsWithHeader(file)) {
            return "add " + option(file, token);
        }
        return "save its header as luks.header with 'cryptview header backup', and add " + option("luks.header", token);
    }

    /** Unbinding leaves the LUKSMETA header. A binding may be the only way in, so a passphrase is tried before it goes. */
    static String toEraseLuksMeta(SourcePart header, ContainerRequest request) {
        String test = "cryptview key test CONTAINER" + request.location().headerOption();
        String after = "; then convert, and bind it anew";
        return header.source()
                .file()
                .filter(file -> header.isWhole() && header.source().isRaw())
                .map(file -> "to erase that and its bindings, provided that you know a passphrase, run: " + test
                        + " && luksmeta nuke -d " + PrintableText.word(file) + after)
                .orElse("if '" + test
                        + "' takes your passphrase, attach the container as a device of its own, and erase that"
                        + " data and its bindings there with 'luksmeta nuke'" + after);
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
