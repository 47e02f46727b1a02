package org.cryptview.encryption;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.backup.KeyBackup;
import org.cryptview.backup.KeyScope;
import org.cryptview.crypto.Secret;
import org.cryptview.os.process.Resources;
import org.cryptview.user.User;
import org.cryptview.user.secret.SecretReader;
import org.cryptview.user.secret.SecretSource;

/** A P1619 key backup, which stands in for a header and a passphrase. */
public record KeyBackupFile(Path file, Optional<Path> wrapKeyFile) {
    /** The content of a new one. */
    public Secret write(KeyScope scope, Secret key, String comment, Resources resources) throws IOException {
        return KeyBackup.write(scope, key, wrappingKey(resources), comment);
    }

    public KeyBackup read(Resources resources) throws IOException {
        try (Secret xml = SecretSource.file(file, KeyBackup.LARGEST_FILE + 1)) {
            KeyBackup backup = KeyBackup.read(xml);
            resources.add(backup::close);
            return backup;
        }
    }

    public Secret key(KeyBackup backup, User user) throws IOException {
        try (Resources resources = new Resources()) {
            Secret key = backup.key(wrappingKey(resources));
            if (wrapKeyFile.isPresent() && !backup.isSealed()) {
                user.warn("the key backup has no seal from cryptview, so a change to its Key Scope cannot be noticed");
            }
            return key;
        }
    }

    private Optional<Secret> wrappingKey(Resources resources) throws IOException {
        if (wrapKeyFile.isEmpty()) {
            return Optional.empty();
        }
        Secret key = SecretSource.file(wrapKeyFile.get(), SecretReader.LONGEST + 1);
        resources.add(key::close);
        return Optional.of(key);
    }
}
