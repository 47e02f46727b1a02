package org.cryptview.fs.fatcore;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;

/**
 * The times in a directory entry, each packed into a long so that one which is not changed stays exactly as it was: the date and
 * the time of MS-DOS in 32 bits, then a byte of hundredths of a second, and then exFAT's byte for the time zone.
 */
public final class Timestamps {
    private static final LocalDateTime EARLIEST = LocalDateTime.of(1980, 1, 1, 0, 0);
    private static final LocalDateTime LATEST = LocalDateTime.of(2107, 12, 31, 23, 59, 58);
    private static final int HUNDREDTHS_SHIFT = 32;
    private static final int ZONE_SHIFT = 40;
    private static final int ZONE_IS_VALID = 0x80;
    private static final int NANOS_PER_HUNDREDTH = 10_000_000;

    private Timestamps() {}

    public static long of(int dateAndTime, byte hundredths, byte zone) {
        return Integer.toUnsignedLong(dateAndTime)
                | Byte.toUnsignedLong(hundredths) << HUNDREDTHS_SHIFT
                | Byte.toUnsignedLong(zone) << ZONE_SHIFT;
    }

    public static int dateAndTime(long stamp) {
        return (int) stamp;
    }

    public static byte hundredths(long stamp) {
        return (byte) (stamp >>> HUNDREDTHS_SHIFT);
    }

    public static byte zone(long stamp) {
        return (byte) (stamp >>> ZONE_SHIFT);
    }

    /** Whether it is from 1980 to 2107. Any other time becomes the nearest that is. */
    public static boolean holds(Instant time) {
        LocalDateTime local = LocalDateTime.ofInstant(time, ZoneId.systemDefault());
        return !local.isBefore(EARLIEST) && !local.isAfter(LATEST);
    }

    /** With no zone, as Windows takes it on FAT. */
    public static long local(Instant time) {
        return pack(LocalDateTime.ofInstant(time, ZoneId.systemDefault()));
    }

    public static long utc(Instant time) {
        return pack(LocalDateTime.ofInstant(time, ZoneOffset.UTC)) | (long) ZONE_IS_VALID << ZONE_SHIFT;
    }

    /** Some devices leave the fields at zero or out of range, which must not keep a file from being read. */
    static Instant instantOf(long stamp) {
        int date = dateAndTime(stamp) >>> 16;
        int time = dateAndTime(stamp) & 0xffff;
        LocalDateTime fields = EARLIEST.plusYears(date >> 9)
                .plusMonths(Math.max(1, date >> 5 & 0xf) - 1)
                .plusDays(Math.max(1, date & 0x1f) - 1)
                .plusSeconds(3600L * (time >> 11) + 60L * (time >> 5 & 0x3f) + 2L * (time & 0x1f))
                .plusNanos(Byte.toUnsignedLong(hundredths(stamp)) * NANOS_PER_HUNDREDTH);
        // The zone is a signed number of quarter hours, in seven bits.
        int quarterHours = (byte) (zone(stamp) << 1) >> 1;
        return (zone(stamp) & ZONE_IS_VALID) != 0
                ? fields.toInstant(ZoneOffset.ofTotalSeconds(quarterHours * 900))
                : fields.atZone(ZoneId.systemDefault()).toInstant();
    }

    private static long pack(LocalDateTime wanted) {
        LocalDateTime time = wanted.isBefore(EARLIEST) ? EARLIEST : wanted.isAfter(LATEST) ? LATEST : wanted;
        int date = (time.getYear() - EARLIEST.getYear()) << 9 | time.getMonthValue() << 5 | time.getDayOfMonth();
        int clock = time.getHour() << 11 | time.getMinute() << 5 | time.getSecond() / 2;
        return of(date << 16 | clock, (byte) (time.getSecond() % 2 * 100 + time.getNano() / NANOS_PER_HUNDREDTH), (byte)
                0);
    }
}
