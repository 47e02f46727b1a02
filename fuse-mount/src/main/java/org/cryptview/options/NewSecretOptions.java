package org.cryptview.options;

import java.io.IOException;
import java.nio.file.Path;
import org.cryptview.container.KdfRequest;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The passphrase that {@code key add} and {@code key change} store. */
public final class NewSecretOptions {
    @Option(
            names = "--new-keyfile",
            paramLabel = "FILE",
            description = "Every byte of this file is the new secret. Without it, the new passphrase is asked for,"
                    + " or read as the next line of standard input.")
    private @Nullable Path file;

    @Option(
            names = "--new-keyfile-offset",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Pass over the start of the new key file.")
    private long offset;

    @Option(
            names = "--new-keyfile-size",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Take only so much of the new key file.")
    private long size;

    @Option(names = "--hash", paramLabel = "NAME", description = "For a LUKS2 slot (default: the header's).")
    private @Nullable String hash;

    @Mixin
    private KdfOptions kdf;

    public KdfRequest kdf(SecretOptions old) {
        KdfRequest request = kdf.request(old.stretcher());
        return hash == null ? request : request.hash(Hash.named(hash));
    }

    public Secret read(SecretOptions old) throws IOException {
        SecretSource source = new SecretSource(file, offset, size, true);
        if (old.takesAllInput() && !source.isNamedFile()) {
            throw new UnsupportedException(
                    "the old secret takes all of standard input, so the new one cannot follow it",
                    "use --new-keyfile FILE, or give both as lines without --key-file");
        }
        return source.readNew("New passphrase: ");
    }
}
