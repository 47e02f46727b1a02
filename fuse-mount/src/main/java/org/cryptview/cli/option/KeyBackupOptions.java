package org.cryptview.cli.option;

import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.plain.KeyBackupFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A P1619 key backup, which stands in for a header and a passphrase. */
public final class KeyBackupOptions {
    @Option(
            names = "--key-backup",
            paramLabel = "FILE",
            description = "An IEEE P1619 key backup, which gives a headerless volume's key and place.")
    private @Nullable Path file;

    @Option(
            names = "--wrap-key-file",
            paramLabel = "FILE",
            description = "The 32 bytes that the key in the key backup is wrapped with.")
    private @Nullable Path wrapKeyFile;

    public Optional<KeyBackupFile> file() throws UnsupportedException {
        if (file == null && wrapKeyFile != null) {
            throw new UnsupportedException("--wrap-key-file goes only with --key-backup");
        }
        return Optional.ofNullable(file).map(path -> new KeyBackupFile(path, Optional.ofNullable(wrapKeyFile)));
    }
}
