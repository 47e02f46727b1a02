package org.cryptview.options;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.backup.KeyBackup;
import org.cryptview.backup.KeyScope;
import org.cryptview.crypto.Secret;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;
import org.cryptview.system.Resources;
import org.cryptview.terminal.SecretReader;
import org.cryptview.terminal.Streams;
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

    private boolean isOutput;
    private @Nullable KeyBackup backup;

    /** For the command that writes one. */
    public Optional<Path> takeAsOutput() {
        isOutput = true;
        return Optional.ofNullable(file);
    }

    /** The content of a new key backup. */
    public Secret write(KeyScope scope, Secret key, String comment, Resources resources) throws IOException {
        return KeyBackup.write(scope, key, wrappingKey(resources), comment);
    }

    boolean isInput() throws UnsupportedException {
        if (file == null && wrapKeyFile != null) {
            throw new UnsupportedException("--wrap-key-file goes only with --key-backup");
        }
        return file != null && !isOutput;
    }

    List<Path> files() {
        return Stream.of(isOutput ? null : file, wrapKeyFile)
                .filter(Objects::nonNull)
                .toList();
    }

    Source find(Path path, Resources resources) throws IOException {
        Storage whole = ContainerFiles.open(path, false, resources);
        try (Secret xml = SecretSource.file(requireNonNull(file), KeyBackup.LARGEST_FILE + 1)) {
            backup = KeyBackup.read(xml);
        }
        resources.add(backup::close);
        KeyScope scope = backup.scope();
        if (scope.length() > whole.size() - scope.start()) {
            throw new DamagedException("the key backup's Key Scope is outside the container: it ends at byte "
                    + (scope.start() + scope.length()) + ", and " + path + " at " + whole.size());
        }
        Extent extent = new Extent(path, scope.start(), scope.length());
        return new Geometry(scope.scheme(), backup.keyLength(), 0, 0).source(extent, whole);
    }

    Secret key() throws IOException {
        try (Resources resources = new Resources()) {
            Secret key = requireNonNull(backup).key(wrappingKey(resources));
            if (wrapKeyFile != null && !backup.isSealed()) {
                Streams.warn(
                        "the key backup has no seal from cryptview, so a change to its Key Scope cannot be noticed");
            }
            return key;
        }
    }

    private Optional<Secret> wrappingKey(Resources resources) throws IOException {
        if (wrapKeyFile == null) {
            return Optional.empty();
        }
        Secret key = SecretSource.file(wrapKeyFile, SecretReader.LONGEST + 1);
        resources.add(key::close);
        return Optional.of(key);
    }
}
