package org.cryptview.fs.ntfs.compression;

import org.cryptview.fs.tree.CorruptionException;

/** Reads bits from the top of little-endian words of 16 bits, and always holds the next word already. Past the end it reads zeros. */
final class WordBitReader {
    private static final int WORD = 16;

    private final byte[] input;
    private int position;
    private int bits;

    /** How many of {@link #bits} are valid beyond the first 16. */
    private int spare;

    WordBitReader(byte[] input, int start) {
        this.input = input;
        restartAt(start);
    }

    void restartAt(int start) {
        position = start;
        bits = readWord() << WORD | readWord();
        spare = WORD;
    }

    int peek16() {
        return bits >>> WORD;
    }

    /** Up to 16. */
    int read(int count) {
        int value = peek16() >>> (WORD - count);
        bits <<= count;
        spare -= count;
        if (spare < 0) {
            bits |= readWord() << -spare;
            spare += WORD;
        }
        return value;
    }

    /** From between the words, after the one that is held. */
    int readByte() {
        int at = position++;
        return at < input.length ? Byte.toUnsignedInt(input[at]) : 0;
    }

    int readWord() {
        return readByte() | readByte() << Byte.SIZE;
    }

    /** Where bytes begin after 1 to 16 bits of padding. */
    int positionAfterPadding() {
        return spare == 0 ? position : position - Short.BYTES;
    }

    /** Refuses to have taken more bits than there are. */
    void checkWithinInput() throws CorruptionException {
        if (position - (WORD + spare) / WORD * Short.BYTES > input.length + 1) {
            throw Matches.damage();
        }
    }
}
