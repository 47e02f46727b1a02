package org.cryptview.user.secret;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;

/** Reads secrets as bytes, never more of them than were asked for, and leaves no copy behind. */
public final class SecretReader {
    public static final int LONGEST = 8 << 20;
    private static final int NO_TERMINATOR = -1;

    private SecretReader() {}

    /** Up to the first LF, which is dropped, or to the end. */
    public static Secret line(InputStream input, String source) throws IOException {
        return read(input, source, LONGEST + 1, '\n');
    }

    /** All that there is, but at most {@code most} bytes. */
    public static Secret upTo(InputStream input, String source, int most) throws IOException {
        return read(input, source, most, NO_TERMINATOR);
    }

    /** Passes over bytes. A pipe cannot seek, so there they are read. */
    public static void skip(FileInputStream input, String source, long count) throws IOException {
        if (count == 0) {
            return;
        }
        try {
            input.getChannel().position(input.getChannel().position() + count);
        } catch (IOException cannotSeek) {
            for (long left = count; left > 0; ) {
                try (Secret passed = upTo(input, source, (int) Math.min(left, LONGEST))) {
                    if (passed.length() == 0) {
                        throw new UnsupportedException(source + " ends before the offset of " + count + " bytes");
                    }
                    left -= passed.length();
                }
            }
        }
    }

    private static Secret read(InputStream input, String source, int most, int terminator) throws IOException {
        Secret buffer = Secret.adopt(new byte[Math.min(most, 256)]);
        try {
            int length = 0;
            while (length < most) {
                buffer = length < buffer.length() ? buffer : grown(buffer, most);
                int count = input.read(buffer.bytes(), length, terminator < 0 ? buffer.length() - length : 1);
                if (count < 0 && length == 0 && terminator != NO_TERMINATOR) {
                    throw new UnsupportedException(
                            "nothing came from " + source,
                            "give each passphrase as a line there, the present one before a new one; or use a key file");
                }
                if (count < 0 || Byte.toUnsignedInt(buffer.bytes()[length]) == terminator) {
                    break;
                }
                length += count;
            }
            if (length > LONGEST) {
                throw new UnsupportedException(
                        "the secret in " + source + " is longer than the limit of 8 MiB",
                        "--keyfile-size takes a part of a key file");
            }
            return buffer.slice(0, length);
        } finally {
            buffer.close();
        }
    }

    private static Secret grown(Secret buffer, int most) {
        try (buffer) {
            return Secret.adopt(Arrays.copyOf(buffer.bytes(), Math.min(most, 4 * buffer.length())));
        }
    }
}
