package org.cryptview.fstools;

import java.io.IOException;
import java.util.regex.Pattern;
import org.cryptview.error.UnsupportedException;
import org.cryptview.user.Failure;

/** The making of a file system. */
public final class Mkfs {
    /** How the tools say that the file system, or what is to go into it, does not fit. */
    private static final Pattern TOO_SMALL = Pattern.compile(
            "(?i)too small|too few|not enough|could not allocate|no free space|must be larger|minimum|disk full");

    private Mkfs() {}

    /** A tool's complaint, with a hint only if that is about room. */
    public static UnsupportedException failure(String task, IOException complaint) {
        String message = task + ": " + Failure.reason(complaint);
        if (message.contains("No space left on device") || message.contains("quota exceeded")) {
            return new UnsupportedException(
                    message, "the empty file system is made in TMPDIR, which needs room for its tables");
        }
        return TOO_SMALL.matcher(message).find()
                ? new UnsupportedException(message, "give a larger --size, or a larger disk")
                : new UnsupportedException(message);
    }
}
