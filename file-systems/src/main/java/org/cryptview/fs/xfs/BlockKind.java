package org.cryptview.fs.xfs;

import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;

/** The kinds of block that a file owns, beside its data. Each has a header, which in version 5 says whose it is and where it belongs. */
enum BlockKind {
    EXTENT_TREE("a block of the extent tree", 0, 64, 24, 40, 56, 24, 72, 0x424d_4150, 0x424d_4133),
    /** The one block of a small directory, which has its index at its end. */
    WHOLE_DIRECTORY("the block of the directory", 0, 4, 8, 24, 40, 16, 64, 0x5844_3242, 0x5844_4233),
    DIRECTORY_DATA("a block of the directory", 0, 4, 8, 24, 40, 16, 64, 0x5844_3244, 0x5844_4433),
    /** A node, the only leaf, or one of several leaves. */
    DIRECTORY_INDEX("a block of the index", 8, 12, 16, 32, 48, 12, 56, 0xfebe, 0x3ebe, 0xd2f1, 0x3df1, 0xd2ff, 0x3dff),
    /** A node, or a leaf. */
    ATTRIBUTE_INDEX("a block of the attributes", 8, 12, 16, 32, 48, 12, 56, 0xfebe, 0x3ebe, 0xfbee, 0x3bee),
    ATTRIBUTE_VALUE("a block of an attribute's value", 0, 12, 40, 16, 32, 0, 56, 0, 0x5841_524d),
    LINK_TARGET("the block of the link", 0, 12, 40, 16, 32, 0, 56, 0, 0x5853_4c4d);

    final String words;

    /* The fields of the header. A signature that is not at its start has 16 bits. */
    private final int magicAt;
    final int checksumAt;
    final int addressAt;
    final int uuidAt;
    final int ownerAt;

    private final int oldHeader;
    private final int header;

    /** In pairs, for the versions 4 and 5. */
    @SuppressWarnings("ImmutableEnumChecker")
    private final int[] magics;

    BlockKind(
            String words,
            int magicAt,
            int checksumAt,
            int addressAt,
            int uuidAt,
            int ownerAt,
            int oldHeader,
            int header,
            int... magics) {
        this.words = words;
        this.magicAt = magicAt;
        this.checksumAt = checksumAt;
        this.addressAt = addressAt;
        this.uuidAt = uuidAt;
        this.ownerAt = ownerAt;
        this.oldHeader = oldHeader;
        this.header = header;
        this.magics = magics;
    }

    int headerLength(boolean isVersion5) {
        return isVersion5 ? header : oldHeader;
    }

    /** Which of its signatures a block has, from 0 on. A node of an index has the first. */
    int variantOf(DiskFields block, boolean isVersion5) throws CorruptionException {
        int found = headerLength(isVersion5) == 0 ? 0 : magicAt == 0 ? block.i32(0) : block.u16(magicAt);
        for (int i = isVersion5 ? 1 : 0; i < magics.length; i += 2) {
            if (magics[i] == found) {
                return i / 2;
            }
        }
        throw block.damage("lacks its signature");
    }
}
