package org.cryptview.format.plain;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.backup.KeyBackup;
import org.cryptview.backup.KeyScope;
import org.cryptview.crypto.Secret;
import org.cryptview.error.DamagedException;
import org.cryptview.format.DataGeometry;
import org.cryptview.format.FoundContainer;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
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

    /** The volume that a backup describes, within a whole source. */
    public static FoundContainer within(FoundContainer source, KeyBackup backup) throws DamagedException {
        KeyScope scope = backup.scope();
        long size = source.whole().size();
        if (scope.length() > size - scope.start()) {
            throw new DamagedException("the key backup's Key Scope is outside the container: it ends at byte "
                    + (scope.start() + scope.length()) + ", and " + source.name() + " at " + size);
        }
        SourcePart place = new SourcePart(
                source.place().source(), Part.of("the Key Scope", List.of(new Run(scope.start(), scope.length()))));
        return new DataGeometry(scope.scheme(), backup.keyLength(), 0, 0).found(place, source.whole());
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
