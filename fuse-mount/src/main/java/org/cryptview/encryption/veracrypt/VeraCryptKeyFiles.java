package org.cryptview.encryption.veracrypt;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.container.KeyFilePool;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.user.secret.SecretSource;

/** For VeraCrypt, key files are mixed into the passphrase. As in cryptsetup, "-" is the passphrase itself. */
final class VeraCryptKeyFiles {
    private static final Path INPUT = Path.of("-");

    private VeraCryptKeyFiles() {}

    /** As in VeraCrypt, a folder stands for the files in it that are not hidden. It stays listed, so that no output goes there. */
    static SecretSource sourceOf(SecretSource given) throws IOException {
        Optional<Path> input = Optional.of(INPUT).filter(given.keyFiles()::contains);
        if ((given.offset() != 0 || given.size() != 0) && input.isEmpty()) {
            throw new UnsupportedException(
                    "of a VeraCrypt key file the first 1 MiB counts, so it has no offset or size");
        }
        List<Path> named =
                given.keyFiles().stream().filter(file -> !file.equals(INPUT)).toList();
        List<Path> files = new ArrayList<>();
        for (Path folder : named.stream().filter(Files::isDirectory).toList()) {
            try (Stream<Path> entries = Files.list(folder)) {
                if (!files.addAll(entries.filter(file -> Files.isRegularFile(file)
                                && !file.getFileName().toString().startsWith("."))
                        .toList())) {
                    throw new UnsupportedException("the folder " + folder + " has no key files in it");
                }
            }
        }
        files.addAll(named);
        return given.withFiles(input, files);
    }

    /** A key file may be a pipe, which can be read only once. */
    static KeyFilePool read(SecretSource source) throws IOException {
        KeyFilePool pool = new KeyFilePool();
        for (Path file : source.keyFiles().stream()
                .filter(named -> !Files.isDirectory(named))
                .toList()) {
            try (Secret content = SecretSource.file(file, KeyFilePool.MOST_BYTES)) {
                if (content.length() == 0) {
                    pool.close();
                    throw new UnsupportedException("the key file " + file + " is empty");
                }
                pool.add(content);
            }
        }
        return pool;
    }
}
