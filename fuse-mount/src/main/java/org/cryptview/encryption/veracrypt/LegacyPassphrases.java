package org.cryptview.encryption.veracrypt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.cryptview.container.TcryptOptions;
import org.cryptview.crypto.Secret;

/**
 * What TrueCrypt and VeraCrypt may have made of a passphrase without telling its owner. VeraCrypt before 1.24 and
 * TrueCrypt dropped all after 64 characters, and on Windows the older ones took the text in the system's code page.
 * Each form costs a whole search for the header, so a short passphrase in ASCII has none.
 */
public final class LegacyPassphrases implements AutoCloseable {
    private static final int OLD_LIMIT = 64;
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    private final Secret given;
    private final List<Form> forms = new ArrayList<>();

    /** The bytes that a header may be sealed with, and words that finish "the passphrase fits only". */
    public record Form(Secret secret, String description) {}

    public LegacyPassphrases(Secret given) {
        this.given = given;
        CharBuffer text = CharBuffer.allocate(given.length());
        if (!UTF_8.newDecoder()
                .decode(ByteBuffer.wrap(given.bytes()), text, true)
                .isError()) {
            String cut = "cut to " + OLD_LIMIT + " characters";
            boolean isLong = text.position() > OLD_LIMIT;
            CharBuffer kept = text.slice(0, Math.min(OLD_LIMIT, text.position()));
            addEncoded(kept, UTF_8, cut);
            addEncoded(kept, WINDOWS_1252, (isLong ? cut + " and " : "") + "in the code page Windows-1252");
        }
        Arrays.fill(text.array(), '\0');
        for (int limit : List.of(OLD_LIMIT, TcryptOptions.LONGEST_PASSPHRASE)) {
            add(given.slice(0, Math.min(limit, given.length())), "cut to " + limit + " bytes");
        }
    }

    /** All differ from each other, and from the given passphrase. */
    public List<Form> forms() {
        return forms;
    }

    private void addEncoded(CharBuffer text, Charset charset, String description) {
        try (Secret room = Secret.adopt(new byte[TcryptOptions.LONGEST_PASSPHRASE])) {
            ByteBuffer bytes = ByteBuffer.wrap(room.bytes());
            if (charset.newEncoder().encode(text.duplicate(), bytes, true).isUnderflow()) {
                add(room.slice(0, bytes.position()), description);
            }
        }
    }

    private void add(Secret secret, String description) {
        if (Arrays.equals(secret.bytes(), given.bytes())
                || forms.stream().anyMatch(form -> Arrays.equals(form.secret().bytes(), secret.bytes()))) {
            secret.close();
        } else {
            forms.add(new Form(secret, description));
        }
    }

    @Override
    public void close() {
        forms.forEach(form -> form.secret().close());
    }
}
