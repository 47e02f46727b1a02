package org.cryptview.fs.ext4.library;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The features of ext2, ext3 and ext4, and which drivers write them. Their names are those of tune2fs(8). */
public enum Feature {
    HAS_JOURNAL(Word.COMPATIBLE, 0x4, Writer.BUILT_IN),
    EXT_ATTR(Word.COMPATIBLE, 0x8, Writer.BUILT_IN),
    RESIZE_INODE(Word.COMPATIBLE, 0x10, Writer.BUILT_IN),
    DIR_INDEX(Word.COMPATIBLE, 0x20, Writer.BUILT_IN),
    SPARSE_SUPER2(Word.COMPATIBLE, 0x200, Writer.BUILT_IN),
    FAST_COMMIT(Word.COMPATIBLE, 0x400, Writer.BUILT_IN),
    STABLE_INODES(Word.COMPATIBLE, 0x800, Writer.BUILT_IN),
    /** Linux reads the older list of orphans too, and we add only to that. */
    ORPHAN_FILE(Word.COMPATIBLE, 0x1000, Writer.BUILT_IN),

    FILETYPE(Word.INCOMPATIBLE, 0x2, Writer.BUILT_IN),
    NEEDS_RECOVERY(Word.INCOMPATIBLE, 0x4, Writer.BUILT_IN),
    META_BG(Word.INCOMPATIBLE, 0x10, Writer.BUILT_IN),
    EXTENT(Word.INCOMPATIBLE, 0x40, Writer.BUILT_IN),
    SIXTY_FOUR_BIT(Word.INCOMPATIBLE, 0x80, Writer.BUILT_IN),
    MMP(Word.INCOMPATIBLE, 0x100, Writer.LINUX),
    FLEX_BG(Word.INCOMPATIBLE, 0x200, Writer.BUILT_IN),
    EA_INODE(Word.INCOMPATIBLE, 0x400, Writer.LINUX),
    METADATA_CSUM_SEED(Word.INCOMPATIBLE, 0x2000, Writer.BUILT_IN),
    LARGE_DIR(Word.INCOMPATIBLE, 0x4000, Writer.BUILT_IN),
    INLINE_DATA(Word.INCOMPATIBLE, 0x8000, Writer.LINUX),
    ENCRYPT(Word.INCOMPATIBLE, 0x1_0000, Writer.BUILT_IN),
    CASEFOLD(Word.INCOMPATIBLE, 0x2_0000, Writer.BUILT_IN),

    SPARSE_SUPER(Word.READ_ONLY_COMPATIBLE, 0x1, Writer.BUILT_IN),
    LARGE_FILE(Word.READ_ONLY_COMPATIBLE, 0x2, Writer.BUILT_IN),
    HUGE_FILE(Word.READ_ONLY_COMPATIBLE, 0x8, Writer.BUILT_IN),
    UNINIT_BG(Word.READ_ONLY_COMPATIBLE, 0x10, Writer.BUILT_IN),
    DIR_NLINK(Word.READ_ONLY_COMPATIBLE, 0x20, Writer.BUILT_IN),
    EXTRA_ISIZE(Word.READ_ONLY_COMPATIBLE, 0x40, Writer.BUILT_IN),
    QUOTA(Word.READ_ONLY_COMPATIBLE, 0x100, Writer.LINUX),
    BIGALLOC(Word.READ_ONLY_COMPATIBLE, 0x200, Writer.LINUX),
    METADATA_CSUM(Word.READ_ONLY_COMPATIBLE, 0x400, Writer.BUILT_IN),
    READ_ONLY(Word.READ_ONLY_COMPATIBLE, 0x1000, Writer.NONE),
    PROJECT(Word.READ_ONLY_COMPATIBLE, 0x2000, Writer.BUILT_IN),
    SHARED_BLOCKS(Word.READ_ONLY_COMPATIBLE, 0x4000, Writer.NONE),
    VERITY(Word.READ_ONLY_COMPATIBLE, 0x8000, Writer.BUILT_IN),
    ORPHAN_PRESENT(Word.READ_ONLY_COMPATIBLE, 0x1_0000, Writer.BUILT_IN);

    /** The first driver that writes to a file system with a feature. Linux's writes all that ours does. */
    public enum Writer {
        BUILT_IN,
        LINUX,
        NONE
    }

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
    private final Writer writer;

    Feature(Word word, int mask, Writer writer) {
        this.word = word;
        this.mask = mask;
        this.writer = writer;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The names of those in a word that a driver does not write, known or not. */
    static List<String> notWrittenBy(Writer driver, Word word, int bits) {
        List<String> names = new ArrayList<>();
        for (int bit = 0; bit < Integer.SIZE; bit++) {
            int mask = 1 << bit;
            Optional<Feature> known = Stream.of(values())
                    .filter(feature -> feature.word == word && feature.mask == mask)
                    .findAny();
            // Linux ignores a compatible feature that it does not know.
            Writer first =
                    known.map(feature -> feature.writer).orElse(word == Word.COMPATIBLE ? Writer.LINUX : Writer.NONE);
            if ((bits & mask) != 0 && first.compareTo(driver) > 0) {
                names.add(known.map(Feature::toString).orElse("FEATURE_" + word.letter + bit));
            }
        }
        return names;
    }
}
