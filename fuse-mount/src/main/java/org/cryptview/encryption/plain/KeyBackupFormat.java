package org.cryptview.encryption.plain;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.backup.KeyBackup;
import org.cryptview.backup.KeyScope;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.CipherChoice;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.DataGeometry;
import org.cryptview.encryption.KeyBackupFile;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.encryption.PartFinder;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;

/** A volume without a header, whose cipher, place and key are in a P1619 key backup. */
public final class KeyBackupFormat extends PlainFormat {
    private final KeyBackupFile file;
    private final String namedType;
    private @Nullable KeyBackup backup;

    /** The type is what {@code --type} said, or empty. */
    public KeyBackupFormat(KeyBackupFile file, String namedType) {
        this.file = file;
        this.namedType = namedType;
    }

    @Override
    public LockedContainer find(ContainerRequest request, Resources resources) throws IOException {
        if (request.location().namesAPart()
                || request.location().header().isPresent()
                || !request.cipher().equals(CipherChoice.NONE)
                || !List.of("", type()).contains(namedType)) {
            throw new UnsupportedException("a key backup gives the volume's cipher and place, so no option may");
        }
        PartFinder finder = new PartFinder(request, mbrPreference(request.location()), resources);
        backup = file.read(resources);
        KeyScope scope = backup.scope();
        long size = finder.whole().size();
        if (scope.length() > size - scope.start()) {
            throw new DamagedException("the key backup's Key Scope is outside the container: it ends at byte "
                    + (scope.start() + scope.length()) + ", and " + request.name() + " at " + size);
        }
        SourcePart sourcePart = new SourcePart(
                finder.named().source(), Part.of("the Key Scope", List.of(new Run(scope.start(), scope.length()))));
        return volumeIn(
                sourcePart, finder.whole(), new DataGeometry(scope.scheme(), backup.keyLength(), 0, 0), request);
    }

    @Override
    public List<Path> files() {
        return Stream.concat(Stream.of(file.file()), file.wrapKeyFile().stream())
                .toList();
    }

    @Override
    Secret key(ContainerRequest request, int length) throws IOException {
        return file.key(requireNonNull(backup), request.user());
    }

    @Override
    public void warnOfUnknownContent(User user) {
        if (!namedType.isEmpty()) {
            super.warnOfUnknownContent(user);
        }
    }
}
