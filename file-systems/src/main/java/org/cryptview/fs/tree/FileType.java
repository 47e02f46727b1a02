package org.cryptview.fs.tree;

import java.util.List;

/** What an inode is. The constants are in the order of the codes in a directory entry. */
public enum FileType {
    UNKNOWN(0),
    REGULAR(0x8000),
    DIRECTORY(0x4000),
    CHARACTER_DEVICE(0x2000),
    BLOCK_DEVICE(0x6000),
    PIPE(0x1000),
    SOCKET(0xc000),
    SYMLINK(0xa000);

    private static final int TYPE_BITS = 0xf000;
    private static final List<FileType> ALL = List.of(values());

    private final int modeBits;

    FileType(int modeBits) {
        this.modeBits = modeBits;
    }

    public static FileType ofMode(int mode) {
        for (FileType type : ALL) {
            if (type.modeBits == (mode & TYPE_BITS)) {
                return type;
            }
        }
        return UNKNOWN;
    }

    public static FileType ofEntryCode(int code) {
        return code < ALL.size() ? ALL.get(code) : UNKNOWN;
    }

    public int entryCode() {
        return ALL.indexOf(this);
    }

    /** As in st_mode. */
    public int modeBits() {
        return modeBits;
    }

    public boolean isDevice() {
        return this == CHARACTER_DEVICE || this == BLOCK_DEVICE;
    }
}
