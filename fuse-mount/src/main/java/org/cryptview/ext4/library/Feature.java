package org.cryptview.ext4.library;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The features of ext2, ext3 and ext4, and which of them we write. Their names are those of tune2fs(8). */
public enum Feature {
    HAS_JOURNAL(Word.COMPATIBLE, 0x4, true),
    EXT_ATTR(Word.COMPATIBLE, 0x8, true),
    RESIZE_INODE(Word.COMPATIBLE, 0x10, true),
    DIR_INDEX(Word.COMPATIBLE, 0x20, true),
    SPARSE_SUPER2(Word.COMPATIBLE, 0x200, true),
    FAST_COMMIT(Word.COMPATIBLE, 0x400, false),
    STABLE_INODES(Word.COMPATIBLE, 0x800, true),
    /** Linux reads the older list of orphans too, and we add only to that. */
    ORPHAN_FILE(Word.COMPATIBLE, 0x1000, true),

    FILETYPE(Word.INCOMPATIBLE, 0x2, true),
    NEEDS_RECOVERY(Word.INCOMPATIBLE, 0x4, true),
    META_BG(Word.INCOMPATIBLE, 0x10, true),
    EXTENT(Word.INCOMPATIBLE, 0x40, true),
    SIXTY_FOUR_BIT(Word.INCOMPATIBLE, 0x80, true),
    MMP(Word.INCOMPATIBLE, 0x100, false),
    FLEX_BG(Word.INCOMPATIBLE, 0x200, true),
    EA_INODE(Word.INCOMPATIBLE, 0x400, false),
    METADATA_CSUM_SEED(Word.INCOMPATIBLE, 0x2000, true),
    LARGE_DIR(Word.INCOMPATIBLE, 0x4000, true),
    INLINE_DATA(Word.INCOMPATIBLE, 0x8000, false),
    ENCRYPT(Word.INCOMPATIBLE, 0x1_0000, false),
    CASEFOLD(Word.INCOMPATIBLE, 0x2_0000, false),

    SPARSE_SUPER(Word.READ_ONLY_COMPATIBLE, 0x1, true),
    LARGE_FILE(Word.READ_ONLY_COMPATIBLE, 0x2, true),
    HUGE_FILE(Word.READ_ONLY_COMPATIBLE, 0x8, true),
    UNINIT_BG(Word.READ_ONLY_COMPATIBLE, 0x10, true),
    DIR_NLINK(Word.READ_ONLY_COMPATIBLE, 0x20, true),
    EXTRA_ISIZE(Word.READ_ONLY_COMPATIBLE, 0x40, true),
    QUOTA(Word.READ_ONLY_COMPATIBLE, 0x100, false),
    BIGALLOC(Word.READ_ONLY_COMPATIBLE, 0x200, false),
    METADATA_CSUM(Word.READ_ONLY_COMPATIBLE, 0x400, true),
    READ_ONLY(Word.READ_ONLY_COMPATIBLE, 0x1000, false),
    PROJECT(Word.READ_ONLY_COMPATIBLE, 0x2000, false),
    SHARED_BLOCKS(Word.READ_ONLY_COMPATIBLE, 0x4000, false),
    VERITY(Word.READ_ONLY_COMPATIBLE, 0x8000, false),
    ORPHAN_PRESENT(Word.READ_ONLY_COMPATIBLE, 0x1_0000, true);

    /** The three words of the superblock that have a bit for each feature. */
    enum Word {
        COMPATIBLE(92, 'C'),
        INCOMPATIBLE(96, 'I'),
        READ_ONLY_COMPATIBLE(100, 'R');

        final int offset;
        private final char letter;

        Word(int offset, char letter) {
            this.offset = offset;
            this.letter = letter;
        }
    }

    final Word word;
    final int mask;
    private final boolean written;

    Feature(Word word, int mask, boolean written) {
        this.word = word;
        this.mask = mask;
        this.written = written;
    }

    /** The names of those in a word that we do not write, known or not. */
    static List<String> notWritten(Word word, int bits) {
        List<String> names = new ArrayList<>();
        for (int bit = 0; bit < Integer.SIZE; bit++) {
            int mask = 1 << bit;
            Optional<Feature> known = Stream.of(values())
                    .filter(feature -> feature.word == word && feature.mask == mask)
                    .findAny();
            if ((bits & mask) != 0 && known.filter(feature -> feature.written).isEmpty()) {
                names.add(known.map(feature -> feature.name().toLowerCase(Locale.ROOT))
                        .orElse("FEATURE_" + word.letter + bit));
            }
        }
        return names;
    }
}
