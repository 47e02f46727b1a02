package org.cryptview.fs;

import java.util.List;
import java.util.stream.Stream;
import org.cryptview.error.DamagedException;

/**
 * What a file system says of itself, as far as opening it depends on that.
 *
 * @param size the bytes that it takes its device to have, or 0 if that is not known
 * @param hasUnreplayedLog whether its log holds changes that are not yet written in place
 * @param needsCheck whether it is marked as not clean, which no log can mend
 * @param hasErrors whether a driver has recorded damage in it
 */
public record FileSystemState(long size, boolean hasUnreplayedLog, boolean needsCheck, boolean hasErrors) {
    private static final String NOT_CHECKED =
            "the file system is marked as not clean, and read-only it is not checked: files may be missing or corrupted";
    private static final String LOG_SKIPPED =
            "the file system was not unmounted cleanly, and read-only its log is not replayed: the latest changes may be missing";

    /** A clean one of so many units. A damaged count does not wrap round to a size that fits. */
    public static FileSystemState ofSize(long count, long unit) {
        long size = count < 0 || (unit != 0 && count > Long.MAX_VALUE / unit) ? Long.MAX_VALUE : count * unit;
        return new FileSystemState(size, false, false, false);
    }

    public FileSystemState withLog(boolean unreplayed) {
        return new FileSystemState(size, unreplayed, needsCheck, hasErrors);
    }

    public FileSystemState withMarks(boolean notClean, boolean errors) {
        return new FileSystemState(size, hasUnreplayedLog, notClean, errors);
    }

    /** What the user must know if it is read with no check, by a driver that may replay its log in memory. */
    public List<String> warningsForReader(boolean replays) {
        return Stream.of(hasUnreplayedLog && !replays ? LOG_SKIPPED : "", needsCheck ? NOT_CHECKED : "")
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /** Not every driver notices, and one that does not would spoil what is left. */
    public void checkFits(long volumeSize) throws DamagedException {
        if (size > volumeSize) {
            throw new DamagedException(
                    "the file system is larger than its volume: it needs " + size + " bytes, and there are "
                            + volumeSize,
                    "the container may be an unfinished copy; with --read-only, a driver may still show what is there");
        }
    }
}
