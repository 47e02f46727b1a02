package org.cryptview.encryption.veracrypt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import org.cryptview.container.Kdf;
import org.cryptview.container.KeyFilePool;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.SealedHeader;
import org.cryptview.container.TcryptOptions;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.user.User;
import org.cryptview.user.secret.SecretSource;

/**
 * All that seals a VeraCrypt header: the passphrase with the key files mixed in, and a stretcher that has the PIM.
 *
 * @param isShort whether it is a short passphrase, and no key file
 */
public record NewHeaderSecret(Secret secret, KeyStretcher stretcher, boolean isShort) implements AutoCloseable {
    /** VeraCrypt gives a shorter passphrase no less than its default cost. */
    private static final int LONG_PASSPHRASE = 20;

    /** Reads one that a header is to get. */
    public static NewHeaderSecret read(SecretSource source, Pim pim, String prompt, KeyStretcher stretcher)
            throws IOException {
        try (KeyFilePool pool = VeraCryptKeyFiles.read(source);
                Secret passphrase = source.readConfirmed(prompt)) {
            checkVeraCryptTakes(passphrase, source);
            KeyStretcher tuned = pim.readConfirmed(stretcher, source);
            return new NewHeaderSecret(pool.mix(passphrase), tuned, isShort(passphrase, source));
        }
    }

    private static void checkVeraCryptTakes(Secret passphrase, SecretSource source) throws UnsupportedException {
        if (passphrase.length() > TcryptOptions.LONGEST_PASSPHRASE) {
            throw new UnsupportedException("the new passphrase has " + passphrase.length()
                    + " bytes, and VeraCrypt takes " + TcryptOptions.LONGEST_PASSPHRASE);
        }
        if (passphrase.length() == 0 && source.keyFiles().isEmpty()) {
            throw new UnsupportedException("the new passphrase is empty, which VeraCrypt takes only with a key file");
        }
        if (!canBeTyped(passphrase)) {
            source.user()
                    .warn(
                            "the new passphrase cannot be typed into VeraCrypt: it is not UTF-8, or has a control character such as a CR or a newline");
        }
    }

    private static boolean canBeTyped(Secret passphrase) {
        char[] room = new char[passphrase.length()];
        CharBuffer text = CharBuffer.wrap(room);
        boolean typed = !UTF_8.newDecoder()
                        .decode(ByteBuffer.wrap(passphrase.bytes()), text, true)
                        .isError()
                && text.flip().chars().noneMatch(Character::isISOControl);
        Arrays.fill(room, '\0');
        return typed;
    }

    private static boolean isShort(Secret passphrase, SecretSource source) {
        return passphrase.length() < LONG_PASSPHRASE && source.keyFiles().isEmpty();
    }

    /** Warns if the passphrase is short, and the header's key derivation cheap. */
    public void warnIfWeak(SealedHeader header, Kdf function, User user) {
        if (isShort && header.isCheaperThanDefault(function)) {
            user.warn("guessing is cheap with a small PIM, and with TrueCrypt, so the passphrase should have at least "
                    + LONG_PASSPHRASE + " characters");
        }
    }

    @Override
    public void close() {
        secret.close();
    }
}
