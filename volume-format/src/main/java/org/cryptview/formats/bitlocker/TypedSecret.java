package org.cryptview.formats.bitlocker;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.stream.Collectors.joining;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.formats.text.SavedText;

/** A secret as text, which may be a password or a recovery password. Closing it wipes the text. */
final class TypedSecret implements AutoCloseable {
    private static final int GROUPS = 8;
    private static final int GROUP_DIGITS = 6;
    private static final int LONGEST = 64 * 1024;

    /** Digits with what a page, a mail or a word processor may put between them. */
    private static final Pattern ALONE = Pattern.compile("[0-9\\p{Pd}\\p{Z}\\p{Cf}\\s\u2212]++");

    /** As in the text file that Windows saves. */
    private static final Pattern AMONG_TEXT = Pattern.compile("(?<![0-9])[0-9]{6}(-[0-9]{6}){7}(?![0-9])");

    private final SavedText saved;
    private final CharBuffer digits;

    TypedSecret(Secret secret) {
        saved = new SavedText(ByteBuffer.wrap(secret.bytes(), 0, Math.min(LONGEST, secret.length())));
        CharBuffer text = saved.chars();
        Matcher among = AMONG_TEXT.matcher(text);
        CharSequence candidate = among.find() ? text.subSequence(among.start(), among.end()) : text;
        digits = CharBuffer.allocate(text.length());
        if (ALONE.matcher(candidate).matches()) {
            candidate.chars().filter(unit -> unit >= '0' && unit <= '9').forEach(unit -> digits.put((char) unit));
        }
        digits.flip();
    }

    /** The input to a password's protector. Here every byte counts, so a file in UTF-16 is not the password. */
    Optional<Secret> asPassword() {
        if (saved.isUtf16()) {
            return Optional.empty();
        }
        CharBuffer text = saved.chars();
        try (Secret units = Secret.adopt(new byte[2 * text.length()])) {
            ByteBuffer.wrap(units.bytes()).order(LITTLE_ENDIAN).asCharBuffer().put(text);
            return Optional.of(Secret.adopt(Hash.SHA256.newDigest().digest(units.bytes())));
        }
    }

    /** The input to a recovery password's protector: each group is 11 times a 16-bit number. */
    Optional<Secret> asRecoveryPassword() {
        if (!resemblesRecoveryPassword() || recoveryPasswordFault().isPresent()) {
            return Optional.empty();
        }
        ByteBuffer key = ByteBuffer.allocate(2 * GROUPS).order(LITTLE_ENDIAN);
        IntStream.range(0, GROUPS).forEach(number -> key.putShort((short) (group(number) / 11)));
        return Optional.of(Secret.adopt(key.array()));
    }

    boolean resemblesRecoveryPassword() {
        return Math.abs(digits.length() - GROUPS * GROUP_DIGITS) <= GROUP_DIGITS;
    }

    /** The slip in something that resembles a recovery password. */
    Optional<String> recoveryPasswordFault() {
        if (digits.length() != GROUPS * GROUP_DIGITS) {
            return Optional.of("it has " + digits.length() + " digits, not " + GROUPS * GROUP_DIGITS);
        }
        String failing = IntStream.range(0, GROUPS)
                .filter(number -> group(number) % 11 != 0 || group(number) / 11 > 0xffff)
                .mapToObj(number -> "group " + (number + 1))
                .collect(joining(" and "));
        return failing.isEmpty() ? Optional.empty() : Optional.of("there is a typing mistake in " + failing);
    }

    private int group(int number) {
        return Integer.parseInt(digits, number * GROUP_DIGITS, (number + 1) * GROUP_DIGITS, 10);
    }

    @Override
    public void close() {
        saved.close();
        Arrays.fill(digits.array(), '\0');
    }
}
