package org.cryptview.secrets;

import java.io.IOException;
import java.util.OptionalInt;
import org.cryptview.container.KeyFilePool;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.error.WrongSecretException;

/** One try of one secret on a container. */
record Unlocking(Locked container, OptionalInt slot, KeyFilePool keyFiles, KeyStretcher stretcher) {
    /** If the secret fails but a near miss of it would not, the error says which. */
    Unlocked with(Secret secret) throws IOException {
        try {
            return unlock(secret);
        } catch (WrongSecretException wrong) {
            try (NearMisses misses = new NearMisses(secret)) {
                for (NearMisses.Variant variant : misses.variants()) {
                    if (fits(variant.secret())) {
                        throw new WrongSecretException(
                                "wrong passphrase, but it would fit " + String.join(" and ", variant.changes()),
                                "every byte counts; a key file must have nothing added, not even a newline at its end");
                    }
                }
            }
            throw secret.length() == 0 && container.header().isPresent()
                    ? new WrongSecretException("wrong passphrase: it is empty")
                    : wrong;
        }
    }

    private Unlocked unlock(Secret passphrase) throws IOException {
        try (Secret secret = keyFiles.mix(passphrase)) {
            return container.unlock(secret, slot, stretcher);
        }
    }

    private boolean fits(Secret secret) throws IOException {
        try {
            unlock(secret).close();
            return true;
        } catch (WrongSecretException e) {
            return false;
        }
    }
}
