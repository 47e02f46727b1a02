package org.cryptview.storage;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sizes in bytes as people type and read them. Every unit is a power of 1024. */
public final class Sizes {
    private static final String UNITS = "KMGTPE";
    private static final Pattern SIZE =
            Pattern.compile("(?i)([0-9]+(?:\\.[0-9]+(?=[KMGTPE]))?)(?:B|([KMGTPE])(?:iB)?)?");

    private Sizes() {}

    /**
     * Reads {@code 4096}, {@code 64M}, {@code 2GiB} or {@code 1.5G}.
     *
     * @throws IllegalArgumentException for anything else. That includes {@code 64MB}, which could mean either of two
     *     sizes, and {@code 1.1K}, which is no whole number of bytes.
     */
    public static long parse(String text) {
        BigDecimal bytes = exactly(text);
        if (bytes.remainder(BigDecimal.ONE).signum() != 0) {
            throw new IllegalArgumentException("'" + text + "' is no whole number of bytes: give the bytes themselves");
        }
        return withinLimit(bytes.toBigInteger(), text);
    }

    /**
     * Like {@link #parse}, but a size with a decimal point is rounded up. One without is taken as it is.
     *
     * @param multiple what to round up to, in bytes
     */
    public static long parseRoundingUp(String text, int multiple) {
        if (multiple <= 0) {
            throw new IllegalArgumentException("cannot round to a multiple of " + multiple);
        }
        BigDecimal step = BigDecimal.valueOf(text.contains(".") ? multiple : 1);
        return withinLimit(
                exactly(text).divide(step, 0, RoundingMode.UP).multiply(step).toBigInteger(), text);
    }

    private static BigDecimal exactly(String text) {
        Matcher size = SIZE.matcher(text);
        if (!size.matches()) {
            throw new IllegalArgumentException(
                    "'" + text + "' is no size: give bytes, or a number with K, M, G or T, as in 64M or 1.5G");
        }
        int power = size.group(2) == null ? 0 : UNITS.indexOf(size.group(2).toUpperCase(Locale.ROOT)) + 1;
        return new BigDecimal(size.group(1)).multiply(BigDecimal.valueOf(1L << (10 * power)));
    }

    private static long withinLimit(BigInteger bytes, String text) {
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
