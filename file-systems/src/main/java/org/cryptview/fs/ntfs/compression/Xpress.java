package org.cryptview.fs.ntfs.compression;

import org.cryptview.fs.tree.CorruptionException;

/** XPRESS with a Huffman code, for one block of up to 64 KiB. MS-XCA, section 2.2. */
public final class Xpress {
    private static final int LITERALS = 256;
    private static final int SYMBOLS = 512;
    private static final int SHORTEST_MATCH = 3;
    private static final int LONGER = 15;

    private Xpress() {}

    /** Fills the output. */
    public static void unpack(byte[] input, byte[] output) throws CorruptionException {
        if (input.length < SYMBOLS / 2) {
            throw Matches.damage();
        }
        byte[] lengths = new byte[SYMBOLS];
        for (int symbol = 0; symbol < SYMBOLS; symbol++) {
            lengths[symbol] = (byte) (input[symbol / 2] >> (symbol % 2 * 4) & 0xf);
        }
        HuffmanCode code = new HuffmanCode(lengths);
        WordBitReader bits = new WordBitReader(input, SYMBOLS / 2);
        for (int position = 0; position < output.length; ) {
            int symbol = code.decode(bits);
            if (symbol < LITERALS) {
                output[position++] = (byte) symbol;
            } else {
                int length = lengthOf(symbol % 16, bits);
                int distanceBits = (symbol - LITERALS) / 16;
                position = Matches.copy(
                        output, 0, position, output.length, 1 << distanceBits | bits.read(distanceBits), length);
            }
        }
        bits.checkWithinInput();
    }

    private static int lengthOf(int inSymbol, WordBitReader bits) {
        if (inSymbol < LONGER) {
            return SHORTEST_MATCH + inSymbol;
        }
        int more = bits.readByte();
        return SHORTEST_MATCH + (more < 0xff ? LONGER + more : bits.readWord());
    }
}
