package org.cryptview.fs.ntfs.compression;

import java.util.Arrays;
import org.cryptview.fs.tree.CorruptionException;

/** The compression of NTFS itself: chunks that each stand for 4 KiB. MS-XCA, section 2.5. */
public final class Lznt1 {
    private static final int CHUNK = 4096;
    private static final int IS_COMPRESSED = 0x8000;
    private static final int LENGTH_MASK = 0xfff;

    private Lznt1() {}

    /** The output is all zeros at first, and stays so where a chunk is short or missing, or begins after the bytes that are wanted. */
    public static void unpack(byte[] input, byte[] output, int wanted) throws CorruptionException {
        int at = 0;
        for (int start = 0; start < wanted && at + Short.BYTES <= input.length; start += CHUNK) {
            int header = word(input, at);
            if (header == 0) {
                return;
            }
            at += Short.BYTES;
            int length = (header & LENGTH_MASK) + 1;
            int end = Math.min(output.length, start + CHUNK);
            if (length > input.length - at) {
                throw Matches.damage();
            }
            if ((header & IS_COMPRESSED) != 0) {
                unpackChunk(Arrays.copyOfRange(input, at, at + length), output, start, end);
            } else {
                System.arraycopy(input, at, output, start, Math.min(length, end - start));
            }
            at += length;
        }
    }

    /** Each byte of flags tells of eight items which are matches. The further a chunk has come, the more bits a distance has. */
    private static void unpackChunk(byte[] input, byte[] output, int start, int end) throws CorruptionException {
        int position = start;
        for (int at = 0, flags = 1; at < input.length && position < end; flags >>= 1) {
            if (flags == 1) {
                flags = (0x100 | Byte.toUnsignedInt(input[at++])) << 1;
            } else if ((flags & 1) == 0) {
                output[position++] = input[at++];
            } else if (at + Short.BYTES > input.length || position == start) {
                throw Matches.damage();
            } else {
                int distanceBits = Math.max(4, Integer.SIZE - Integer.numberOfLeadingZeros(position - start - 1));
                int token = word(input, at);
                at += Short.BYTES;
                position = Matches.copy(
                        output,
                        start,
                        position,
                        end,
                        (token >> (Short.SIZE - distanceBits)) + 1,
                        (token & 0xffff >> distanceBits) + 3);
            }
        }
    }

    private static int word(byte[] bytes, int at) {
        return Byte.toUnsignedInt(bytes[at]) | Byte.toUnsignedInt(bytes[at + 1]) << Byte.SIZE;
    }
}
