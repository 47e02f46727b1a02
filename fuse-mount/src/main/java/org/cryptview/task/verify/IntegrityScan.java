package org.cryptview.task.verify;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.cryptview.error.BadSectorException;
import org.cryptview.route.Plaintext;
import org.cryptview.storage.Run;

/** Reads all of a volume with integrity protection. */
public final class IntegrityScan {
    private static final int CHUNK = 1 << 20;

    private IntegrityScan() {}

    /**
     * The ranges whose sectors fail their check or are missing, in order.
     *
     * @param wholeSize more than the volume's size if the container is cut short
     */
    public static List<Run> badRanges(Plaintext volume, long wholeSize, LongConsumer progress) throws IOException {
        List<Run> bad = new ArrayList<>();
        ByteBuffer chunk = ByteBuffer.allocate(CHUNK);
        int stride = CHUNK;
        for (long at = 0, next; at < volume.size(); at = next) {
            next = Math.min(volume.size(), at + stride);
            try {
                volume.read(at, chunk.clear().limit((int) (next - at)));
                stride = Math.min(CHUNK, 2 * stride);
            } catch (BadSectorException e) {
                next = e.offset() + volume.sectorSize();
                add(bad, e.offset(), next);
                // The next one is likely to be bad too.
                stride = volume.sectorSize();
            }
            progress.accept(next - at);
        }
        if (volume.size() < wholeSize) {
            add(bad, volume.size(), wholeSize);
        }
        return bad;
    }

    private static void add(List<Run> bad, long start, long end) {
        boolean adjoins = !bad.isEmpty() && bad.get(bad.size() - 1).end() == start;
        long first = adjoins ? bad.remove(bad.size() - 1).start() : start;
        bad.add(new Run(first, end - first));
    }
}
