package org.cryptview.output;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.disk.Content;
import org.cryptview.formats.Containers;
import org.cryptview.platform.Platform;
import org.cryptview.report.ExitCode;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;
import org.cryptview.system.NativeFile;
import org.cryptview.terminal.Terminal;

/** Looks at what an output would destroy. */
public final class PresentData {
    /** How many zeros to read through before taking a file to hold data. Holes are skipped, and do not count. */
    private static final int MOST_CHUNKS_SCANNED = 1024;

    private static final int CHUNK = 1 << 20;

    private PresentData() {}

    /** Returns only if there is nothing but zeros, or the user gives it up. */
    static void confirmLoss(Extent extent, Storage present) throws IOException {
        if (!isBlank(extent, present)) {
            String data = Containers.recognises(present)
                    ? "an encrypted container"
                    : Content.of(present).map(Content::toString).orElse("data");
            Terminal.confirm(false, ExitCode.BUSY, extent.path() + " already holds " + data + ", which would be lost");
        }
    }

    /** Whether there is nothing but zeros. Past a limit, the answer is no. */
    public static boolean isBlank(Extent extent, Storage present) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate(CHUNK);
        ByteBuffer zeros = ByteBuffer.allocate(CHUNK);
        try (NativeFile file =
                new NativeFile(Platform.current().conventions().abi(), extent.path(), NativeFile.READ_ONLY)) {
            long at = 0;
            for (int scanned = 0; scanned < MOST_CHUNKS_SCANNED; scanned++) {
                at = file.nextData(extent.start() + at).orElse(Long.MAX_VALUE) - extent.start();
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
        }
        return false;
    }
}
