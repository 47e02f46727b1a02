package org.cryptview.task.extract;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.UnreadableFileException;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.user.User;

/** Lets an extraction go on past what cannot be read, and fails it at the end. A failure to write ends it at once. */
final class DamageReport {
    private final User user;
    private long count;
    private boolean hasMetDamage;

    DamageReport(User user) {
        this.user = user;
    }

    /** The same bytes, with each failure to read them counting as damage. */
    static Storage watching(Storage volume) {
        return new ForwardingStorage(volume) {
            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                try {
                    super.read(position, target);
                } catch (IOException e) {
                    throw new DamagedException("cannot read the file system: " + Failure.reason(e));
                }
            }
        };
    }

    static boolean isDamage(IOException failure) {
        return failure instanceof DamagedException
                || failure instanceof CorruptionException
                || isSoundButUnreadable(failure);
    }

    private static boolean isSoundButUnreadable(IOException failure) {
        return failure instanceof UnreadableFileException || failure instanceof UnsupportedException;
    }

    /** Runs the copying of a file or a folder, and names it if that meets damage. */
    void attempt(TargetPath target, IORunnable copying) throws IOException {
        try {
            copying.run();
        } catch (IOException e) {
            if (!isDamage(e)) {
                throw e;
            }
            hasMetDamage |= !isSoundButUnreadable(e);
            add(target, Failure.reason(e));
        }
    }

    void add(TargetPath target, String reason) {
        count++;
        user.warn("cannot extract " + target + ": " + reason);
    }

    void failIfAny() throws DamagedException {
        if (count > 0) {
            throw new DamagedException(
                    (count == 1 ? "1 file or folder is" : count + " files or folders are")
                            + " missing or incomplete; all else has been extracted",
                    hasMetDamage
                            ? "'cryptview decrypt' makes an image, for the file system's own tool to repair"
                            : "copy those on the system that the disk is from");
        }
    }
}
