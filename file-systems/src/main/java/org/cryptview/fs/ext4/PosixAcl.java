package org.cryptview.fs.ext4;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/** An access control list, in the form of its extended attribute: a version, and entries of a tag, permissions and an ID. */
final class PosixAcl {
    static final String ACCESS = "system.posix_acl_access";
    static final String DEFAULT = "system.posix_acl_default";

    private static final int VERSION = 2;
    private static final int ENTRY = 8;
    private static final int OWNER = 0x01;
    private static final int GROUP = 0x04;
    private static final int MASK = 0x10;
    private static final int OTHERS = 0x20;
    private static final int RWX = 7;
    private static final int NINE_BITS = 0x1ff;

    private final ByteBuffer bytes;

    PosixAcl(byte[] value) throws RefusedException {
        this.bytes = ByteBuffer.wrap(value.clone()).order(LITTLE_ENDIAN);
        if (value.length % ENTRY != Integer.BYTES
                || bytes.getInt(0) != VERSION
                || Stream.of(OWNER, GROUP, OTHERS).anyMatch(tag -> offsetOf(tag).isEmpty())) {
            throw new RefusedException(Refusal.EINVAL);
        }
    }

    /** Whether it says more than a mode can. */
    boolean isExtended() {
        return bytes.limit() > Integer.BYTES + 3 * ENTRY;
    }

    /** A mode, with the nine bits that this list stands for. */
    int applyTo(int mode) {
        int bits = 0;
        for (int offset : offsetsOfModeBits()) {
            bits = bits << 3 | (bytes.getChar(offset) & RWX);
        }
        return (mode & ~NINE_BITS) | bits;
    }

    /** The attribute's value, after chmod(2). */
    byte[] withMode(int mode) {
        int shift = 6;
        for (int offset : offsetsOfModeBits()) {
            bytes.putChar(offset, (char) (mode >> shift & RWX));
            shift -= 3;
        }
        return bytes.array();
    }

    /** Where there is a mask, the group's bits of the mode are those. */
    private List<Integer> offsetsOfModeBits() {
        return Stream.of(offsetOf(OWNER), offsetOf(MASK).or(() -> offsetOf(GROUP)), offsetOf(OTHERS))
                .map(Optional::orElseThrow)
                .toList();
    }

    private Optional<Integer> offsetOf(int tag) {
        for (int at = Integer.BYTES; at < bytes.limit(); at += ENTRY) {
            if (bytes.getChar(at) == tag) {
                return Optional.of(at + Character.BYTES);
            }
        }
        return Optional.empty();
    }
}
