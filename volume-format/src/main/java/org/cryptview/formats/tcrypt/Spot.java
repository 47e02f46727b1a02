package org.cryptview.formats.tcrypt;

import java.util.List;
import org.cryptview.container.TcryptOptions;
import org.cryptview.error.UnsupportedException;

/** The places that a header can have. */
enum Spot {
    OUTER(0),
    HIDDEN(65_536),
    OUTER_BACKUP(-131_072),
    HIDDEN_BACKUP(-65_536),
    /** Before TrueCrypt 6. */
    OLD_HIDDEN(-1536),
    /** The last sector of a disk's first track. */
    SYSTEM(31_744);

    /** From the end, if it is negative. */
    private final long position;

    Spot(long position) {
        this.position = position;
    }

    /** Those that the options mean. */
    static List<Spot> meant(TcryptOptions options) throws UnsupportedException {
        if (options.systemStart().isPresent()) {
            if (options.isHidden() || options.isBackup()) {
                throw new UnsupportedException(
                        "a system disk has one header, so --tcrypt-hidden and --tcrypt-backup do not apply");
            }
            return List.of(SYSTEM);
        }
        if (options.isBackup()) {
            return List.of(options.isHidden() ? HIDDEN_BACKUP : OUTER_BACKUP);
        }
        return options.isHidden() ? List.of(HIDDEN, OLD_HIDDEN) : List.of(OUTER);
    }

    /** Its first byte, which may lie outside a storage that is too small. A backup of a lone header has it at 0. */
    long in(long size) {
        return size == Header.LENGTH ? 0 : position < 0 ? size - size % Header.LENGTH + position : position;
    }

    boolean isHidden() {
        return this == HIDDEN || this == HIDDEN_BACKUP || this == OLD_HIDDEN;
    }

    boolean isBackup() {
        return this == OUTER_BACKUP || this == HIDDEN_BACKUP;
    }

    /** Where the same volume's other header is. */
    Spot twin() {
        return switch (this) {
            case OUTER -> OUTER_BACKUP;
            case OUTER_BACKUP -> OUTER;
            case HIDDEN -> HIDDEN_BACKUP;
            case HIDDEN_BACKUP -> HIDDEN;
            case OLD_HIDDEN, SYSTEM -> throw new IllegalStateException(this + " has no copy");
        };
    }
}
