package org.cryptview.storage;

import java.math.BigInteger;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sizes in bytes as people type and read them. Every unit is a power of 1024. */
public final class Sizes {
    private static final String UNITS = "KMGTPE";
    private static final Pattern SIZE = Pattern.compile("(?i)([0-9]+)(?:B|([KMGTPE])(?:iB)?)?");

    private Sizes() {}

    /**
     * Reads {@code 4096}, {@code 64M} or {@code 2GiB}.
     *
     * @throws IllegalArgumentException for anything else, {@code 64MB} included, which could mean either of two sizes
     */
    public static long parse(String text) {
        Matcher size = SIZE.matcher(text);
        if (!size.matches()) {
            throw new IllegalArgumentException(
                    "'" + text + "' is no size: give bytes, or a whole number with K, M, G or T, as in 64M");
        }
        int power = size.group(2) == null ? 0 : UNITS.indexOf(size.group(2).toUpperCase(Locale.ROOT)) + 1;
        BigInteger bytes = new BigInteger(size.group(1)).shiftLeft(10 * power);
        // One bit to spare, so that adding a header to it cannot overflow.
        if (bytes.bitLength() > Long.SIZE - 2) {
            throw new IllegalArgumentException("'" + text + "' is too large: the limit is 4 EiB");
        }
        return bytes.longValue();
    }

    /** A rounded size, such as {@code 1.5 GiB}. */
    public static String format(long bytes) {
        if (bytes < 1024) {
            return bytes + " bytes";
        }
        int power = (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10;
        String number = String.format(Locale.ROOT, "%.1f", bytes / Math.pow(1024, power));
        return number.replace(".0", "") + " " + UNITS.charAt(power - 1) + "iB";
    }
}
