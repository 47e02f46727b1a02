package org.cryptview.encryption.veracrypt;

import java.io.IOException;
import org.cryptview.container.KeyFilePool;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Locked;
import org.cryptview.container.SealedHeader;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.user.User;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.PassphraseNearMisses;
import org.cryptview.user.secret.SecretSource;

/**
 * A VeraCrypt header that a secret has opened, with all that it takes to encrypt it again in the same way.
 *
 * @param secret the form of the passphrase that fitted, with the key files mixed in
 * @param stretcher has the PIM
 */
record DecryptedHeader(Unlocked unlocked, Secret secret, KeyStretcher stretcher) implements AutoCloseable {
    /** Reads the secret, and tries it as it is and as older versions may have stored it. */
    static DecryptedHeader of(Locked locked, String name, Credentials credentials, Pim pim) throws IOException {
        if (credentials.volumeKey().isPresent()) {
            throw new UnsupportedException(
                    "the volume key alone does not open this container: its header is encrypted",
                    "with what 'cryptview info' said of it, it opens as --type plain; docs/formats.md has the command");
        }
        SecretSource source = credentials.source();
        try (KeyFilePool keyFiles = VeraCryptKeyFiles.read(source)) {
            return credentials.ask(name, typed -> {
                KeyStretcher stretcher = pim.read(credentials.stretcher(), source);
                return inAnyForm(typed, source.user(), passphrase -> {
                    try (Secret mixed = keyFiles.mix(passphrase)) {
                        return new DecryptedHeader(
                                locked.unlock(mixed, credentials.slot(), stretcher), mixed.copy(), stretcher);
                    }
                });
            });
        }
    }

    private static DecryptedHeader inAnyForm(Secret typed, User user, Credentials.Attempt<DecryptedHeader> attempt)
            throws IOException {
        try {
            return attempt.with(typed);
        } catch (WrongSecretException wrong) {
            try (LegacyPassphrases legacy = new LegacyPassphrases(typed)) {
                for (LegacyPassphrases.Form form : legacy.forms()) {
                    try {
                        DecryptedHeader header = attempt.with(form.secret());
                        user.warn(
                                "the passphrase fits only " + form.description()
                                        + ", as TrueCrypt or VeraCrypt once stored it; other programs may need it in that form");
                        return header;
                    } catch (WrongSecretException alsoWrong) {
                        // The next form may fit.
                    }
                }
            }
            PassphraseNearMisses.explain(typed, other -> attempt.with(other).close());
            throw wrong;
        }
    }

    SealedHeader sealed() {
        return unlocked.container().sealedHeader().orElseThrow();
    }

    /** Wipes the secret, and keeps the volume key. */
    Unlocked keyAlone() {
        secret.close();
        return unlocked;
    }

    @Override
    public void close() {
        keyAlone().close();
    }
}
