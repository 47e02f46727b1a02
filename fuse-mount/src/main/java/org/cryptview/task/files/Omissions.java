package org.cryptview.task.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.function.Supplier;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.UnreadableFileException;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;

/** Lets a command go on past a file that it cannot do, and fails it at the end. A failure that would hit every file ends it at once. */
public final class Omissions {
    private final String verb;
    private final User user;
    private long count;
    private boolean hasMetDamage;
    private boolean onlyExisting = true;

    /** It is told only when a second comes, since alone it is the command's error. */
    private @Nullable Failure first;

    /** Each message is "cannot", this verb, the file, and the cause. */
    public Omissions(String verb, User user) {
        this.verb = verb;
        this.user = user;
    }

    /** Whether a failure leaves the other files as they were. */
    public static boolean concernsOneFile(IOException failure) {
        return failure instanceof RefusedException refusal
                ? refusal.reason() != Refusal.ENOSPC && refusal.reason() != Refusal.EROFS
                : isDamage(failure)
                        || failure instanceof UnreadableFileException
                        || failure instanceof UnsupportedException;
    }

    /** Returns whether the work on a file has succeeded. The file's name is asked for only if not. */
    public boolean attempt(Supplier<?> file, IORunnable work) throws IOException {
        try {
            work.run();
            return true;
        } catch (IOException e) {
            if (!concernsOneFile(e)) {
                throw e;
            }
            add(file.get(), e);
            return false;
        }
    }

    public void add(Object file, IOException cause) {
        Failure known = Failure.of(cause);
        Failure failure = new Failure(
                known.code(),
                "cannot " + verb + " " + file + ": " + known.getMessage(),
                known.hint().orElse(null));
        hasMetDamage |= isDamage(cause);
        onlyExisting &= known.code() == ExitCode.BUSY;
        if (++count == 1) {
            first = failure;
            return;
        }
        if (count == 2) {
            user.warn(requireNonNull(first).getMessage());
        }
        user.warn(failure.getMessage());
    }

    /** Runs a command's work, and fails afterwards if it has left something out. If it ends early, that is told all the same. */
    public void failAfter(IORunnable work) throws IOException {
        try {
            work.run();
        } catch (IOException e) {
            if (count == 1) {
                user.warn(requireNonNull(first).getMessage());
            }
            throw e;
        }
        if (first != null) {
            throw new Failure(
                    onlyExisting ? ExitCode.BUSY : ExitCode.FAILURE,
                    count == 1
                            ? first.getMessage()
                            : "cannot " + verb + " " + count + " files or folders; all else has been done",
                    hasMetDamage
                            ? "'cryptview decrypt' makes an image, for the file system's own tool to repair"
                            : count == 1 || onlyExisting ? first.hint().orElse(null) : null);
        }
    }

    private static boolean isDamage(IOException failure) {
        return failure instanceof DamagedException || failure instanceof CorruptionException;
    }
}
