package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.UnreadableFileException;

/** Tells whether Windows may have kept changes to the file system elsewhere: in its memory, or in its log. */
final class ShutdownCheck {
    /** The field of $VOLUME_INFORMATION. */
    private static final int VOLUME_FLAGS = 10;

    private static final int DIRTY = 1;

    /* The fields of one of the log's two restart pages, and of the restart area in it. */
    private static final int PAGE_SIZE = 16;
    private static final int RESTART_AREA = 24;
    private static final int MAJOR_VERSION = 28;
    private static final int CURRENT_LSN = 0;
    private static final int CLIENT_IN_USE = 12;
    private static final int RESTART_FLAGS = 14;

    private static final int NO_CLIENT = 0xffff;
    private static final int CLEAN = 2;
    private static final int SECTOR = 512;

    private ShutdownCheck() {}

    /** Damage here does not keep the files from being read. */
    static Optional<String> warningFor(NtfsVolume volume) throws IOException {
        try {
            if (isHibernated(volume)) {
                return Optional.of(
                        "Windows is hibernated on this file system, as with Fast Startup, so the latest changes may be missing");
            }
            boolean dirty = (volume.file(NtfsVolume.VOLUME)
                                    .required(Attribute.VOLUME_INFORMATION, "")
                                    .fields(VOLUME_FLAGS, Short.BYTES, "its volume's information")
                                    .u16(0)
                            & DIRTY)
                    != 0;
            return dirty || hasOpenLog(volume.file(NtfsVolume.LOG_FILE).content())
                    ? Optional.of(
                            "the file system was not unmounted cleanly, as with Fast Startup, or is marked to be checked, and only Windows replays its log: the latest changes may be missing")
                    : Optional.empty();
        } catch (CorruptionException | UnreadableFileException unknown) {
            return Optional.of("cannot tell whether Windows was shut down cleanly: " + unknown.getMessage());
        }
    }

    private static boolean isHibernated(NtfsVolume volume) throws IOException {
        NtfsFile root = volume.file(NtfsVolume.ROOT);
        Optional<IndexEntry> entry = volume.entry(root, "hiberfil.sys");
        NtfsFile file = entry.isEmpty() ? root : volume.fileOf(root, entry.get());
        if (file.type() != FileType.REGULAR) {
            return false;
        }
        DiskFields start =
                file.content().fields(0, (int) Math.min(SECTOR, file.content().size()), "hiberfil.sys");
        return start.beginsWith("hibr") || start.beginsWith("HIBR");
    }

    /** The later of the two restart pages counts. A log that has been emptied has neither. Windows 8 and later raise its
     * version while they have the volume mounted, which under Fast Startup is all that shows on a second disk. */
    private static boolean hasOpenLog(AttributeValue log) throws IOException {
        DiskFields first = log.fields(0, SECTOR, "its log");
        if (!first.beginsWith("RSTR")) {
            return false;
        }
        DiskFields second = log.fields(first.i32(PAGE_SIZE), SECTOR, "its log");
        DiskFields area = first.from(first.u16(RESTART_AREA));
        DiskFields other = second.beginsWith("RSTR") ? second.from(second.u16(RESTART_AREA)) : area;
        DiskFields latest = other.i64(CURRENT_LSN) > area.i64(CURRENT_LSN) ? other : area;
        return first.u16(MAJOR_VERSION) > 1
                || (latest.u16(CLIENT_IN_USE) != NO_CLIENT && (latest.u16(RESTART_FLAGS) & CLEAN) == 0);
    }
}
