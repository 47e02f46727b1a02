package org.cryptview.cli.option;

import java.time.Duration;
import java.util.UUID;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.format.DataGeometry;
import org.cryptview.storage.Sizes;
import org.cryptview.task.resize.NewSize;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Turn an option's text into its value. */
public final class Converters {
    private Converters() {}

    /** Bytes, with an optional unit. */
    public static final class Size implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return size(() -> Sizes.parse(text));
        }
    }

    /** The same for a plaintext. A fraction, such as 1.1G, is rounded up to suit sectors of every size. */
    public static final class VolumeSize implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            if (text.startsWith("+")) {
                throw new TypeConversionException("'" + text + "' is no size here: only resize takes one with +");
            }
            return volumeSize(text);
        }
    }

    /** The same, or after a plus sign what is to be added. */
    public static final class SizeOrIncrease implements ITypeConverter<NewSize> {
        @Override
        public NewSize convert(String text) {
            boolean isIncrease = text.matches("\\+[0-9].*");
            return new NewSize(volumeSize(isIncrease ? text.substring(1) : text), isIncrease);
        }
    }

    /** A whole number that is not negative. Even in sectors, its bytes fit a long. */
    public static final class Count implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return number(text, (1L << 53) - 1);
        }
    }

    /** The same within an int. */
    public static final class SmallCount implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            return (int) number(text, Integer.MAX_VALUE);
        }
    }

    /** Seconds, with an optional unit. */
    public static final class Time implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            Matcher time = Pattern.compile("([1-9][0-9]{0,4})([smhd]?)").matcher(text);
            if (!time.matches()) {
                throw new TypeConversionException(
                        "'" + text + "' is no duration: give 1 to 99999 with s, m, h or d, as in 15m");
            }
            Duration unit = switch (time.group(2)) {
                case "m" -> Duration.ofMinutes(1);
                case "h" -> Duration.ofHours(1);
                case "d" -> Duration.ofDays(1);
                default -> Duration.ofSeconds(1);
            };
            return unit.multipliedBy(Long.parseLong(time.group(1)));
        }
    }

    /** Java's own parser also takes groups that are too short. */
    public static final class Uuid implements ITypeConverter<UUID> {
        @Override
        public UUID convert(String text) {
            if (!text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")) {
                throw new TypeConversionException("'" + text + "' is no UUID");
            }
            return UUID.fromString(text);
        }
    }

    private static long volumeSize(String text) {
        return size(() -> Sizes.parseRoundingUp(text, DataGeometry.LARGEST_LINUX_SECTOR));
    }

    private static long size(LongSupplier parser) {
        try {
            return parser.getAsLong();
        } catch (IllegalArgumentException e) {
            throw new TypeConversionException(e.getMessage());
        }
    }

    private static long number(String text, long most) {
        if (!text.matches("[0-9]{1,18}") || Long.parseLong(text) > most) {
            throw new TypeConversionException("'" + text + "' is not a whole number from 0 to " + most);
        }
        return Long.parseLong(text);
    }
}
