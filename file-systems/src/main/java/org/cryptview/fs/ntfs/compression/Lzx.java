package org.cryptview.fs.ntfs.compression;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.cryptview.fs.tree.CorruptionException;
import org.jspecify.annotations.Nullable;

/** LZX as WIM files and WOF have it: each chunk of up to 32 KiB stands alone, and the calls of x86 code are always translated. */
public final class Lzx {
    private static final int VERBATIM = 1;
    private static final int ALIGNED = 2;
    private static final int UNCOMPRESSED = 3;
    private static final int USUAL_BLOCK = 32_768;

    private static final int LITERALS = 256;
    private static final int POSITION_SLOTS = 30;
    private static final int LENGTH_HEADERS = 8;
    private static final int LENGTH_SYMBOLS = 249;
    private static final int SHORTEST_MATCH = 2;
    private static final int ALIGNED_BITS = 3;

    /* The pretree has a symbol for each difference of a length, and three for runs. */
    private static final int PRETREE_SYMBOLS = 20;
    private static final int DIFFERENCES = 17;
    private static final int FEW_ZEROS = 17;
    private static final int MANY_ZEROS = 18;
    private static final int SAME_LENGTHS = 19;

    private static final byte CALL = (byte) 0xe8;
    private static final int TRANSLATION_SIZE = 12_000_000;
    private static final int UNTRANSLATED_END = 10;

    private final byte[] input;
    private final byte[] output;
    private final WordBitReader bits;
    private final byte[] mainLengths = new byte[LITERALS + POSITION_SLOTS * LENGTH_HEADERS];
    private final byte[] lengthLengths = new byte[LENGTH_SYMBOLS];
    private final int[] recentDistances = {1, 1, 1};
    private int position;

    private Lzx(byte[] input, byte[] output) {
        this.input = input;
        this.output = output;
        this.bits = new WordBitReader(input, 0);
    }

    /** Fills the output. */
    public static void unpack(byte[] input, byte[] output) throws CorruptionException {
        Lzx chunk = new Lzx(input, output);
        while (chunk.position < output.length) {
            chunk.unpackBlock();
            chunk.bits.checkWithinInput();
        }
        undoCallTranslation(ByteBuffer.wrap(output).order(LITTLE_ENDIAN));
    }

    private void unpackBlock() throws CorruptionException {
        int type = bits.read(3);
        int size = bits.read(1) == 1 ? USUAL_BLOCK : bits.read(Short.SIZE);
        if (size == 0 || size > output.length - position || type < VERBATIM || type > UNCOMPRESSED) {
            throw Matches.damage();
        }
        if (type == UNCOMPRESSED) {
            copyBlock(size);
            return;
        }
        HuffmanCode aligned = type == ALIGNED ? readPlainCode(1 << ALIGNED_BITS, 3) : null;
        readLengths(mainLengths, 0, LITERALS);
        readLengths(mainLengths, LITERALS, mainLengths.length);
        readLengths(lengthLengths, 0, LENGTH_SYMBOLS);
        HuffmanCode main = new HuffmanCode(mainLengths);
        HuffmanCode lengths = new HuffmanCode(lengthLengths);
        for (int end = position + size; position < end; ) {
            int symbol = main.decode(bits);
            if (symbol < LITERALS) {
                output[position++] = (byte) symbol;
            } else {
                int header = symbol % LENGTH_HEADERS;
                int length = SHORTEST_MATCH + header + (header == LENGTH_HEADERS - 1 ? lengths.decode(bits) : 0);
                position = Matches.copy(
                        output, 0, position, end, readDistance((symbol - LITERALS) / LENGTH_HEADERS, aligned), length);
            }
        }
    }

    private void copyBlock(int size) throws CorruptionException {
        int start = bits.positionAfterPadding();
        int data = start + recentDistances.length * Integer.BYTES;
        if (data + size > input.length) {
            throw Matches.damage();
        }
        ByteBuffer.wrap(input, start, data - start)
                .order(LITTLE_ENDIAN)
                .asIntBuffer()
                .get(recentDistances);
        System.arraycopy(input, data, output, position, size);
        position += size;
        bits.restartAt(data + size + size % 2);
    }

    /** The first three slots stand for the most recent distances. */
    private int readDistance(int slot, @Nullable HuffmanCode aligned) throws CorruptionException {
        int distance;
        if (slot < recentDistances.length) {
            distance = recentDistances[slot];
            recentDistances[slot] = recentDistances[0];
        } else {
            int extraBits = slot / 2 - 1;
            int extra = aligned != null && extraBits >= ALIGNED_BITS
                    ? bits.read(extraBits - ALIGNED_BITS) << ALIGNED_BITS | aligned.decode(bits)
                    : bits.read(extraBits);
            distance = ((2 | slot % 2) << extraBits) + extra - 2;
            System.arraycopy(recentDistances, 0, recentDistances, 1, 2);
        }
        recentDistances[0] = distance;
        return distance;
    }

    private HuffmanCode readPlainCode(int symbols, int bitsEach) throws CorruptionException {
        byte[] lengths = new byte[symbols];
        for (int symbol = 0; symbol < symbols; symbol++) {
            lengths[symbol] = (byte) bits.read(bitsEach);
        }
        return new HuffmanCode(lengths);
    }

    /** Each is given by its difference from the block before. A run that goes on past the end is cut off. */
    private void readLengths(byte[] lengths, int from, int to) throws CorruptionException {
        HuffmanCode pretree = readPlainCode(PRETREE_SYMBOLS, 4);
        for (int at = from; at < to; ) {
            int symbol = pretree.decode(bits);
            int count = switch (symbol) {
                case FEW_ZEROS -> 4 + bits.read(4);
                case MANY_ZEROS -> 20 + bits.read(5);
                case SAME_LENGTHS -> 4 + bits.read(1);
                default -> 1;
            };
            int difference = symbol == SAME_LENGTHS ? pretree.decode(bits) : symbol;
            int length = symbol == FEW_ZEROS || symbol == MANY_ZEROS
                    ? 0
                    : Math.floorMod(lengths[at] - difference, DIFFERENCES);
            Arrays.fill(lengths, at, Math.min(to, at + count), (byte) length);
            at += count;
        }
    }

    /** The packer has made the target of each call absolute, so that calls of one function look alike. */
    private static void undoCallTranslation(ByteBuffer bytes) {
        for (int at = 0; at < bytes.limit() - UNTRANSLATED_END; at++) {
            if (bytes.get(at) == CALL) {
                int target = bytes.getInt(at + 1);
                if (target >= -at && target < TRANSLATION_SIZE) {
                    bytes.putInt(at + 1, target >= 0 ? target - at : target + TRANSLATION_SIZE);
                }
                at += Integer.BYTES;
            }
        }
    }
}
