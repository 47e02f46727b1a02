package org.cryptview.secrets;

import java.io.IOException;
import java.util.OptionalInt;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.error.WrongSecretException;

/** One try of one secret on a container. */
record Unlocking(Locked container, OptionalInt slot, KeyStretcher stretcher) {
    /** If the secret fails but a near miss of it would not, the error says which. */
    Unlocked with(Secret secret) throws IOException {
        try {
            return container.unlock(secret, slot, stretcher);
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
            throw secret.length() == 0 ? new WrongSecretException("wrong passphrase: it is empty") : wrong;
        }
    }

    private boolean fits(Secret secret) throws IOException {
        try {
            container.unlock(secret, slot, stretcher).close();
            return true;
        } catch (WrongSecretException e) {
            return false;
        }
    }
}
