package org.cryptview.source.output;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import org.cryptview.disk.Content;
import org.cryptview.formats.Containers;
import org.cryptview.os.lock.FileExtent;
import org.cryptview.os.posix.NativeFile;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.User;

/** Looks at what an output would destroy. */
public final class OverwriteCheck {
    /** How many zeros to read through before taking a file to hold data. Holes are skipped, and do not count. */
    private static final int MOST_CHUNKS_SCANNED = 1024;

    private static final int CHUNK = 1 << 20;

    private OverwriteCheck() {}

    /** Returns only if there is nothing but zeros, or the user gives it up. */
    static void confirmLoss(SourcePart sourcePart, Storage present, User user) throws IOException {
        if (!isBlank(present, sourcePart.inFile(0))) {
            String data = Containers.recognises(present)
                    ? "an encrypted container"
                    : Content.of(present).map(Content::toString).orElse("data");
            user.confirm(
                    false, ExitCode.BUSY, sourcePart.source() + " already holds " + data + ", which would be lost");
        }
    }

    /**
     * Whether there is nothing but zeros. Past a limit, the answer is no.
     *
     * @param extent the same bytes in a file, which can tell where its holes are
     */
    public static boolean isBlank(Storage present, Optional<FileExtent> extent) throws IOException {
        if (extent.isEmpty()) {
            return isBlank(present, at -> at);
        }
        long start = extent.get().start();
        try (NativeFile file = new NativeFile(extent.get().path(), NativeFile.READ_ONLY)) {
            return isBlank(present, at -> file.nextData(start + at).orElse(Long.MAX_VALUE) - start);
        }
    }

    private static boolean isBlank(Storage present, LongUnaryOperator nextData) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate(CHUNK);
        ByteBuffer zeros = ByteBuffer.allocate(CHUNK);
        long at = 0;
        for (int scanned = 0; scanned < MOST_CHUNKS_SCANNED; scanned++) {
            at = nextData.applyAsLong(at);
            if (at >= present.size()) {
                return true;
            }
            int length = (int) Math.min(CHUNK, present.size() - at);
            present.read(at, chunk.clear().limit(length));
            if (!chunk.flip().equals(zeros.limit(length))) {
                return false;
            }
            at += length;
        }
        return false;
    }
}
