package org.cryptview.encryption.veracrypt;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.user.secret.SecretSource;
import org.jspecify.annotations.Nullable;

/** The PIM, a secret number that sets the cost of unlocking. It is given, or asked for after the passphrase. */
public record Pim(@Nullable Integer given, boolean asked) {
    public static final Pim NONE = new Pim(null, false);

    public boolean isUsed() {
        return given != null || asked;
    }

    /** Gives the stretcher the PIM if that is known, and any PIM if it is still to be asked for. */
    KeyStretcher foresee(KeyStretcher stretcher) throws UnsupportedException {
        return isUsed() ? stretcher.withPim(requireNonNullElse(given, 0)) : stretcher;
    }

    /** Gives the stretcher the PIM, which is asked for now if at all. */
    KeyStretcher read(KeyStretcher stretcher, SecretSource source) throws IOException {
        if (!asked) {
            return foresee(stretcher);
        }
        try (Secret answer = source.with(null, 0, 0).read("PIM (none for the default): ")) {
            String digits = new String(answer.bytes(), US_ASCII).strip();
            if (!digits.matches("[0-9]{0,9}")) {
                throw new UnsupportedException("the PIM must be a number");
            }
            return stretcher.withPim(digits.isEmpty() ? 0 : Integer.parseInt(digits));
        }
    }

    /** The same for a new header, where a mistake in typing would lock the user out. */
    KeyStretcher readConfirmed(KeyStretcher stretcher, SecretSource source) throws IOException {
        KeyStretcher first = read(stretcher, source);
        if (asked
                && source.with(null, 0, 0).isTyped()
                && !first.pim().equals(read(stretcher, source).pim())) {
            throw new WrongSecretException("the two PIMs differ, so nothing was changed");
        }
        return first;
    }
}
