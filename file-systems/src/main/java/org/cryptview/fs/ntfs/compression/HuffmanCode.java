package org.cryptview.fs.ntfs.compression;

import org.cryptview.fs.tree.CorruptionException;

/** A canonical code with words of up to 16 bits. */
final class HuffmanCode {
    private static final int LONGEST = 16;

    /** For each length: the first 16 bits that no word of that length or less begins, and the index of its first symbol. */
    private final int[] limits = new int[LONGEST + 1];

    private final int[] firstIndexes = new int[LONGEST + 2];
    private final char[] symbols;

    /** A length of zero leaves a symbol out. A code with room to spare is refused only when the input leads there. */
    HuffmanCode(byte[] lengths) throws CorruptionException {
        int[] counts = new int[LONGEST + 1];
        for (byte length : lengths) {
            counts[length]++;
        }
        for (int length = 1; length <= LONGEST; length++) {
            limits[length] = limits[length - 1] + (counts[length] << (LONGEST - length));
            firstIndexes[length + 1] = firstIndexes[length] + counts[length];
        }
        if (limits[LONGEST] > 1 << LONGEST) {
            throw Matches.damage();
        }
        symbols = new char[lengths.length];
        int[] next = firstIndexes.clone();
        for (int symbol = 0; symbol < lengths.length; symbol++) {
            if (lengths[symbol] != 0) {
                symbols[next[lengths[symbol]]++] = (char) symbol;
            }
        }
    }

    int decode(WordBitReader input) throws CorruptionException {
        int ahead = input.peek16();
        for (int length = 1; length <= LONGEST; length++) {
            if (ahead < limits[length]) {
                input.read(length);
                return symbols[firstIndexes[length] + ((ahead - limits[length - 1]) >> (LONGEST - length))];
            }
        }
        throw Matches.damage();
    }
}
