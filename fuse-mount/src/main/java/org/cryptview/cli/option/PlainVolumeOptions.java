package org.cryptview.cli.option;

import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.KeyBackupFile;
import org.cryptview.encryption.plain.KeyBackupFormat;
import org.cryptview.error.UnsupportedException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What stands in for the header of a volume that has none: the cipher on the command line, or a P1619 key backup. */
@HelpHeading(value = "Plain volumes", order = 7)
public final class PlainVolumeOptions {
    @Mixin
    private CipherOptions cipher;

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

    public Optional<KeyBackupFile> keyBackup() throws UnsupportedException {
        if (file == null && wrapKeyFile != null) {
            throw new UnsupportedException("--wrap-key-file goes only with --key-backup");
        }
        return Optional.ofNullable(file).map(path -> new KeyBackupFile(path, Optional.ofNullable(wrapKeyFile)));
    }

    public ContainerRequest applyTo(ContainerRequest request) throws UnsupportedException {
        ContainerFormat named = request.format();
        return request.with(
                keyBackup()
                        .<ContainerFormat>map(backup -> new KeyBackupFormat(backup, named.type()))
                        .orElse(named),
                cipher.choice());
    }

    /** For a command that writes the key backup, and so does not read it. */
    public ContainerRequest applyCipherTo(ContainerRequest request) {
        return request.with(request.format(), cipher.choice());
    }
}
