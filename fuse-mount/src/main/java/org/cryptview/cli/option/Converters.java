package org.cryptview.cli.option;

import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.DataGeometry;
import org.cryptview.encryption.Formats;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.fstools.Mkfs;
import org.cryptview.storage.Sizes;
import org.cryptview.task.resize.ContainerResize;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Turn an option's text into its value. */
public final class Converters {
    private Converters() {}

    /** Those that an option's type decides. No number is negative, and even one of sectors leaves its bytes within a long. */
    public static void register(CommandLine model) {
        for (Class<Integer> type : List.of(int.class, Integer.class)) {
            model.registerConverter(type, new Parser<>(text -> (int) number(text, Integer.MAX_VALUE)));
        }
        for (Class<Long> type : List.of(long.class, Long.class)) {
            model.registerConverter(type, new Parser<>(text -> number(text, (1L << 53) - 1)));
        }
        model.registerConverter(Duration.class, new Parser<>(Converters::duration))
                .registerConverter(UUID.class, new Parser<>(Converters::uuid))
                .registerConverter(ContainerResize.NewSize.class, new Parser<>(Converters::sizeOrIncrease))
                .registerConverter(ContainerFormat.class, new Parser<>(Converters::format))
                .registerConverter(Mkfs.class, new Parser<>(Converters::mkfs));
    }

    /** A lambda of picocli's own interface would keep much of picocli out of the class archive, and slow every start. */
    private record Parser<T>(Function<String, T> function) implements ITypeConverter<T> {
        @Override
        public T convert(String text) {
            return function.apply(text);
        }
    }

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

    private static ContainerResize.NewSize sizeOrIncrease(String text) {
        boolean isIncrease = text.matches("\\+[0-9].*");
        return new ContainerResize.NewSize(volumeSize(isIncrease ? text.substring(1) : text), isIncrease);
    }

    private static Duration duration(String text) {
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

    /** Java's own parser also takes groups that are too short. */
    private static UUID uuid(String text) {
        if (!text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")) {
            throw new TypeConversionException("'" + text + "' is no UUID");
        }
        return UUID.fromString(text);
    }

    private static ContainerFormat format(String text) {
        return Formats.named(text)
                .orElseThrow(() ->
                        noneOf(Formats.all().stream().map(ContainerFormat::type).toList(), text));
    }

    private static Mkfs mkfs(String text) {
        List<Mkfs> all = KnownFileSystems.makers();
        return all.stream()
                .filter(one -> one.toString().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> noneOf(all, text));
    }

    private static TypeConversionException noneOf(List<?> values, String text) {
        return new TypeConversionException("expected one of " + values + " (case-insensitive) but was '" + text + "'");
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
