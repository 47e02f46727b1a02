package org.cryptview.container;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;

/** Puts a header, new or from a backup, in its place. */
public final class HeaderArea {
    private static final int BLOCK = 4096;

    private HeaderArea() {}

    /** Writes the area at the start of the target. The block that makes it a header goes last, after a sync. */
    public static void write(Storage area, Storage target) throws IOException {
        if (area.size() > target.size()) {
            throw new UnsupportedException(
                    "the header takes " + area.size() + " bytes, and there are only " + target.size());
        }
        copy(area, target, BLOCK, area.size());
        copy(area, target, 0, Math.min(BLOCK, area.size()));
    }

    /** Copies a range and syncs. Blocks that are right already are left alone, so holes stay holes. */
    public static void copy(Storage area, Storage target, long from, long to) throws IOException {
        for (long at = from; at < to; at += BLOCK) {
            ByteBuffer block = area.read(at, (int) Math.min(BLOCK, to - at));
            if (!block.equals(target.read(at, block.remaining()))) {
                target.write(at, block);
            }
        }
        target.sync();
    }
}
