package org.cryptview.secrets;

import java.io.IOException;
import org.cryptview.container.KeyFilePool;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.TcryptOptions;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;

/** All that seals a VeraCrypt header: the passphrase with the key files mixed in, and a stretcher that has the PIM. */
public record HeaderSecret(Secret secret, KeyStretcher stretcher) implements AutoCloseable {

    /** Reads the one that a header has. */
    public static HeaderSecret present(SecretSource source, String prompt, KeyStretcher stretcher) throws IOException {
        try (KeyFilePool pool = source.factors().pool();
                Secret passphrase = source.read(prompt)) {
            KeyStretcher tuned = source.factors().tune(stretcher, source);
            return new HeaderSecret(pool.mix(passphrase), tuned);
        }
    }

    /** Reads one that a header is to get. */
    public static HeaderSecret fresh(SecretSource source, String prompt, KeyStretcher stretcher) throws IOException {
        try (KeyFilePool pool = source.factors().pool();
                Secret passphrase = source.readNew(prompt)) {
            if (passphrase.length() > TcryptOptions.LONGEST_PASSPHRASE) {
                throw new UnsupportedException("the new passphrase has " + passphrase.length()
                        + " bytes, and VeraCrypt takes " + TcryptOptions.LONGEST_PASSPHRASE);
            }
            KeyStretcher tuned = source.factors().tuneNew(stretcher, source);
            if (source.factors().keyFiles().isEmpty()) {
                Factors.warnIfWeak(passphrase, tuned, source.user());
            }
            return new HeaderSecret(pool.mix(passphrase), tuned);
        }
    }

    @Override
    public void close() {
        secret.close();
    }
}
