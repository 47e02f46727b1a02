package org.cryptview.fs.fat;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.cryptview.fs.windows.WindowsNames;

/** The names of eight characters and three. On disk one is 11 bytes, padded with spaces and without its dot. */
final class ShortNames {
    static final int LENGTH = 11;

    private static final int BASE = 8;

    /** No volume states the code page of its short names. This is Linux's default. */
    private static final Charset CODE_PAGE = Charset.forName("IBM437");

    /** Stands for a first byte 0xe5, which would mean that the slot is deleted. */
    private static final byte ESCAPED_E5 = 0x05;

    /** We make short names of ASCII alone, which is the same in every code page. */
    private static final String ALLOWED = "A-Z0-9$%'\\-_@~`!(){}^#&";

    private static final Pattern VALID = Pattern.compile("[" + ALLOWED + "]{1,8}(\\.[" + ALLOWED + "]{1,3})?");
    private static final Pattern NOT_ALLOWED = Pattern.compile("[^" + ALLOWED + "]");
    private static final int PLAIN_TAILS = 4;

    private ShortNames() {}

    /** Whether a name needs no long one. */
    static boolean isShort(String name) {
        return VALID.matcher(name).matches();
    }

    /**
     * An alias for a long name, as Windows makes it: the name in capitals if that is a short one, or else its start and ~1 to ~4.
     * After those, four digits of a hash keep the search short in a folder of many like names.
     */
    static String aliasFor(String name, Predicate<String> isTaken) {
        String capitals = WindowsNames.inCapitals(name);
        if (isShort(capitals) && name.chars().allMatch(unit -> unit < 0x80)) {
            return capitals;
        }
        String trimmed = capitals.replace(" ", "").replaceFirst("^\\.+", "");
        int dot = trimmed.lastIndexOf('.');
        String base = NOT_ALLOWED
                .matcher((dot < 0 ? trimmed : trimmed.substring(0, dot)).replace(".", ""))
                .replaceAll("_");
        String extension = dot < 0
                ? ""
                : "." + start(NOT_ALLOWED.matcher(trimmed.substring(dot + 1)).replaceAll("_"), 3);
        for (int attempt = 1; ; attempt++) {
            String alias = attempt <= PLAIN_TAILS
                    ? start(base, 6) + "~" + attempt + extension
                    : start(base, 2)
                            + HexFormat.of().withUpperCase().toHexDigits((char)
                                    (name.hashCode() * 0x9e37 + attempt * 0x79b9))
                            + "~" + (1 + attempt / 0x1_0000) + extension;
            if (!isTaken.test(alias)) {
                return alias;
            }
        }
    }

    static byte[] encode(String name) {
        byte[] bytes = new byte[LENGTH];
        Arrays.fill(bytes, (byte) ' ');
        int dot = name.lastIndexOf('.');
        byte[] text = name.getBytes(CODE_PAGE);
        System.arraycopy(text, 0, bytes, 0, dot < 0 ? text.length : dot);
        if (dot >= 0) {
            System.arraycopy(text, dot + 1, bytes, BASE, text.length - dot - 1);
        }
        return bytes;
    }

    /** Windows notes for each of the two parts whether it is to be shown in small letters. */
    static String decode(byte[] stored, boolean smallBase, boolean smallExtension) {
        byte[] bytes = stored.clone();
        bytes[0] = bytes[0] == ESCAPED_E5 ? (byte) 0xe5 : bytes[0];
        String text = new String(bytes, CODE_PAGE);
        String extension = inCase(text.substring(BASE), smallExtension);
        return inCase(text.substring(0, BASE), smallBase) + (extension.isEmpty() ? "" : "." + extension);
    }

    /** By which the pieces of a long name tell that they belong to a short one. */
    static byte checksum(byte[] stored) {
        int sum = 0;
        for (byte unit : stored) {
            sum = ((sum << 7 | sum >> 1) + unit) & 0xff;
        }
        return (byte) sum;
    }

    private static String inCase(String padded, boolean small) {
        return (small ? padded.toLowerCase(Locale.ROOT) : padded).stripTrailing();
    }

    private static String start(String text, int length) {
        return text.substring(0, Math.min(length, text.length()));
    }
}
