package org.cryptview.fstools;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.disk.Content;
import org.cryptview.error.DamagedException;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.storage.Storage;

/**
 * What a file system says of itself, as far as mounting it depends on that.
 *
 * @param type as blkid and Linux name it; ext2 and ext3 count as ext4
 * @param words a noun with its article
 * @param size the bytes that it takes its device to have, or 0 if that is not known
 * @param unclean whether its log holds changes that are not yet in their place
 * @param needsCheck whether it is marked as not clean, which no log can mend
 */
public record FoundFileSystem(String type, String words, long size, boolean unclean, boolean needsCheck) {
    private static final String NOT_CHECKED =
            "the file system is marked as not clean, and read-only it is not checked: files may be missing or corrupted";
    private static final String LOG_SKIPPED =
            "the file system was not unmounted cleanly, and read-only its log is not replayed: the latest changes may be missing";

    public FoundFileSystem(String type, String words, long size, boolean unclean) {
        this(type, words, size, unclean, false);
    }

    /** Reads one of the file systems that {@link Content} knows. */
    public static FoundFileSystem read(Storage volume, Content content) throws IOException {
        FileSystemType type = FileSystemTypes.in(volume).orElseThrow();
        FileSystemState state = type.state(volume);
        return new FoundFileSystem(
                type.name(), content.toString(), state.size(), state.hasUnreplayedLog(), state.needsCheck());
    }

    /** What the user must know if it is read with no check, by a driver that may replay its log in memory. */
    public List<String> warningsForReader(boolean replays) {
        return Stream.of(unclean && !replays ? LOG_SKIPPED : "", needsCheck ? NOT_CHECKED : "")
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /** Whether its files have no owners and modes of their own, and get them from the mount. */
    public boolean isOwnerless() {
        return List.of("ntfs", "exfat", "vfat").contains(type);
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
