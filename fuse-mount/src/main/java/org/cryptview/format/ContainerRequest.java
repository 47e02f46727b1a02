package org.cryptview.format;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.backup.KeyBackup;
import org.cryptview.container.Container;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.plain.KeyBackupFile;
import org.cryptview.os.posix.Resources;
import org.cryptview.user.secret.Credentials;

/** All that describes an existing volume, whether a header, a key backup or the command line gives its cipher. */
public record ContainerRequest(ContainerLocation location, CipherChoice cipher, Optional<KeyBackupFile> backup) {
    /** Finds the container, and opens it to be read. */
    public LockedContainer find(Resources resources) throws IOException {
        if (backup.isPresent()) {
            return fromBackup(backup.get(), resources);
        }
        if (location.isPlain()) {
            DataGeometry geometry = cipher.forPlain();
            FoundContainer named = location.named(resources);
            FoundContainer found = geometry.found(named.place(), named.whole());
            new LikelyMistakes(location.user()).checkPlain(found, geometry);
            return withKey(
                    found, secret -> secret.plainKey(location.name(), geometry.keyLength(), cipher.hashName(), false));
        }
        if (location.isTcrypt()) {
            cipher.checkForTcrypt();
            ContainerLocation narrowed = location.narrowed(cipher.hashName(), Optional.ofNullable(cipher.cipher()));
            return new LockedContainer(
                    narrowed,
                    narrowed.find(resources),
                    (locked, secret) -> secret.unlock(locked, location.name(), secret.slot(), OptionalInt.empty()));
        }
        // An option that was ignored in silence could make the user believe that it had worked.
        if (cipher.saysMoreThanKeySize()) {
            throw new UnsupportedException(
                    "--cipher, --offset and their like do not apply: the header gives all that",
                    "leave them out; only a volume that has no header takes them, with --type plain");
        }
        return new LockedContainer(
                location,
                location.find(resources),
                (locked, secret) -> secret.unlock(locked, location.name(), secret.slot(), cipher.statedKeyBits()));
    }

    /** Every file that opening the container reads, none of which may be an output. */
    public List<Path> files(Credentials secret) throws IOException {
        List<Path> files = new ArrayList<>(secret.files());
        files.addAll(location.files());
        backup.ifPresent(present -> {
            files.add(present.file());
            present.wrapKeyFile().ifPresent(files::add);
        });
        return files;
    }

    private LockedContainer fromBackup(KeyBackupFile file, Resources resources) throws IOException {
        if (location.namesAPart()
                || location.header().isPresent()
                || cipher.isUsed()
                || (location.type().isPresent() && !location.isPlain())) {
            throw new UnsupportedException("a key backup gives the volume's cipher and place, so no option may");
        }
        FoundContainer source = location.named(resources);
        KeyBackup content = file.read(resources);
        return withKey(KeyBackupFile.within(source, content), secret -> file.key(content, location.user()));
    }

    /** For a volume without a header, whose secret is its key. */
    private LockedContainer withKey(FoundContainer found, KeySource source) throws IOException {
        return new LockedContainer(location, found, (locked, secret) -> {
            Container container = locked.header().orElseThrow();
            try (Secret key = source.read(secret)) {
                return new Unlocked(container, container.accept(key, secret.stretcher()));
            }
        });
    }

    @FunctionalInterface
    private interface KeySource {
        Secret read(Credentials secret) throws IOException;
    }
}
