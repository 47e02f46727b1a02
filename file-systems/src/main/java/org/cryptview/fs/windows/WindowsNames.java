package org.cryptview.fs.windows;

import java.util.Optional;
import java.util.regex.Pattern;
import org.cryptview.fs.tree.FileName;

/** Windows keeps a name as UTF-16, in which a surrogate may lack its partner. We show it as UTF-8, and such a one as WTF-8 does. */
public final class WindowsNames {
    /** In units of UTF-16. */
    public static final int LONGEST = 255;

    /** The same in bytes, at most. */
    public static final int LONGEST_IN_BYTES = 3 * LONGEST;

    private static final String FORBIDDEN = "\"*:<>?\\|";
    private static final Pattern DEVICE =
            Pattern.compile("(?is)(CON|PRN|AUX|NUL|CONIN\\$|CONOUT\\$|(COM|LPT)[1-9¹²³]) *(\\..*)?");

    private WindowsNames() {}

    public static FileName shown(String stored) {
        StringBuilder bytes = new StringBuilder(stored.length());
        for (int at = 0; at < stored.length(); ) {
            int point = stored.codePointAt(at);
            at += Character.charCount(point);
            int following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x1_0000 ? 2 : 3;
            bytes.append((char) (following == 0 ? point : (0xff80 >> following & 0xff) | point >> (6 * following)));
            for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
                bytes.append((char) (0x80 | (point >> shift & 0x3f)));
            }
        }
        return new FileName(bytes.toString());
    }

    /** Empty for bytes that no stored name is {@link #shown} as. */
    public static Optional<String> stored(FileName name) {
        String bytes = name.latin1();
        StringBuilder text = new StringBuilder(bytes.length());
        for (int at = 0; at < bytes.length(); ) {
            int first = bytes.charAt(at++);
            int following = first < 0x80 ? 0 : first < 0xe0 ? 1 : first < 0xf0 ? 2 : 3;
            int point = following == 0 ? first : first & 0x3f >> following;
            for (; following > 0 && at < bytes.length(); following--) {
                point = point << 6 | (bytes.charAt(at++) & 0x3f);
            }
            text.appendCodePoint(Math.min(point, Character.MAX_CODE_POINT));
        }
        return Optional.of(text.toString()).filter(stored -> shown(stored).equals(name));
    }

    /** Why Windows could not open a file with this name. */
    public static Optional<String> objectionTo(String name) {
        if (name.length() > LONGEST) {
            return Optional.of("its name has more than " + LONGEST + " characters");
        }
        if (name.chars().anyMatch(unit -> unit < ' ' || FORBIDDEN.indexOf(unit) >= 0)) {
            return Optional.of("Windows opens no name with a control character or one of " + FORBIDDEN);
        }
        if (name.endsWith(".") || name.endsWith(" ")) {
            return Optional.of("Windows opens no name that ends in a dot or a space");
        }
        return DEVICE.matcher(name).matches() ? Optional.of("Windows takes that name for a device") : Optional.empty();
    }

    /** For a volume that has no up-case table. Like Windows, it leaves a letter alone whose capital belongs to another, such as the dotless i. */
    public static String inCapitals(String name) {
        char[] units = name.toCharArray();
        for (int at = 0; at < units.length; at++) {
            char capital = Character.toUpperCase(units[at]);
            units[at] = Character.toLowerCase(capital) == units[at] ? capital : units[at];
        }
        return new String(units);
    }

    /** With a volume's own table, which has an entry for each unit. */
    public static String inCapitals(String name, char[] table) {
        char[] units = name.toCharArray();
        for (int at = 0; at < units.length; at++) {
            units[at] = table[units[at]];
        }
        return new String(units);
    }
}
