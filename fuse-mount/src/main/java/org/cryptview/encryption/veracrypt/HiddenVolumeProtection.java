package org.cryptview.encryption.veracrypt;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.Container;
import org.cryptview.container.Locked;
import org.cryptview.container.TcryptOptions;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.error.WrongSecretException;
import org.cryptview.formats.Containers;
import org.cryptview.route.Route;
import org.cryptview.storage.Run;
import org.cryptview.storage.Sizes;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;

/** The secret of a hidden volume that writes to the outer one must not reach. */
record HiddenVolumeProtection(SecretSource source, Pim pim, boolean backupHeader) {
    /** Keeps writes away from the hidden volume, and from all that follows it. */
    Route guard(Route route, LockedContainer locked, Container outer) throws IOException {
        Credentials outers = locked.request().credentials();
        Credentials credentials =
                new Credentials(source, Optional.empty(), OptionalInt.empty(), outers.tries(), outers.stretcher());
        TcryptOptions options =
                new TcryptOptions().hidden(true).backup(backupHeader).progress(source.user()::progress);
        Locked header = Containers.tcrypt(locked.detachedHeader().orElse(locked.data()), locked.data(), options);
        try (DecryptedHeader hidden = DecryptedHeader.of(header, "the hidden volume", credentials, pim)) {
            long offset = hidden.unlocked().container().info().dataOffset()
                    - outer.info().dataOffset();
            long start = Math.min(route.layout().size(), Math.max(0, offset));
            source.user()
                    .tell("The hidden volume is protected: a write past the first " + Sizes.format(start)
                            + " fails with an I/O error.");
            return route.guarding(new Run(start, route.layout().size() - start));
        } catch (WrongSecretException e) {
            throw new WrongSecretException(
                    "wrong secret for a hidden volume, or there is none",
                    "its own PIM and key files go after --hidden-veracrypt-pim and --hidden-key-file");
        }
    }
}
