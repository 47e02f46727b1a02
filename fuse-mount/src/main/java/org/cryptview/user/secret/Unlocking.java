package org.cryptview.user.secret;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.KeyFilePool;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.error.WrongSecretException;
import org.cryptview.format.veracrypt.LegacyPassphrases;
import org.cryptview.format.veracrypt.UnsealedHeader;
import org.cryptview.user.User;

/** One try of one secret on a container. */
record Unlocking(Locked container, OptionalInt slot, KeyFilePool keyFiles, KeyStretcher stretcher, User user) {
    /** The same as {@link #unseal}, for when the secret is of no further use. */
    Unlocked with(Secret passphrase) throws IOException {
        UnsealedHeader header = unseal(passphrase);
        header.secret().close();
        return header.unlocked();
    }

    /** If the passphrase fails but a near miss of it would not, the error says which. */
    UnsealedHeader unseal(Secret passphrase) throws IOException {
        try {
            return unlock(passphrase);
        } catch (WrongSecretException wrong) {
            boolean isTcrypt = container.header().isEmpty();
            Optional<UnsealedHeader> legacy = isTcrypt ? withLegacyForm(passphrase) : Optional.empty();
            if (legacy.isPresent()) {
                return legacy.get();
            }
            nameNearMiss(passphrase);
            throw passphrase.length() == 0 && !isTcrypt
                    ? new WrongSecretException("wrong passphrase: it is empty")
                    : wrong;
        }
    }

    private Optional<UnsealedHeader> withLegacyForm(Secret passphrase) throws IOException {
        try (LegacyPassphrases legacy = new LegacyPassphrases(passphrase)) {
            for (LegacyPassphrases.Form form : legacy.forms()) {
                Optional<UnsealedHeader> header = attempt(form.secret());
                if (header.isPresent()) {
                    user.warn("the passphrase fits only " + form.description()
                            + ", as TrueCrypt or VeraCrypt once stored it; other programs may need it in that form");
                    return header;
                }
            }
            return Optional.empty();
        }
    }

    private void nameNearMiss(Secret passphrase) throws IOException {
        try (PassphraseNearMisses misses = new PassphraseNearMisses(passphrase)) {
            for (PassphraseNearMisses.Variant variant : misses.variants()) {
                Optional<UnsealedHeader> header = attempt(variant.secret());
                if (header.isPresent()) {
                    header.get().close();
                    throw new WrongSecretException(
                            "wrong passphrase, but it would fit " + String.join(" and ", variant.changes()),
                            "every byte counts; a key file must have nothing added, not even a newline at its end");
                }
            }
        }
    }

    private Optional<UnsealedHeader> attempt(Secret passphrase) throws IOException {
        try {
            return Optional.of(unlock(passphrase));
        } catch (WrongSecretException e) {
            return Optional.empty();
        }
    }

    private UnsealedHeader unlock(Secret passphrase) throws IOException {
        try (Secret secret = keyFiles.mix(passphrase)) {
            return new UnsealedHeader(container.unlock(secret, slot, stretcher), secret.copy(), stretcher);
        }
    }
}
