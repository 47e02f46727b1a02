package org.cryptview.fs.xfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;

/** The blocks that have a link's target, or an attribute's value, where that does not fit into its owner. */
final class RemoteBlocks {
    /* In version 5, each says which part it has. */
    private static final int OFFSET = 4;
    private static final int BYTES = 8;

    private RemoteBlocks() {}

    /** Adds its part to what has been read so far. */
    static void append(DiskFields block, BlockKind kind, XfsVolume volume, ByteBuffer whole)
            throws CorruptionException {
        DiskFields body = block.from(kind.headerLength(volume.isVersion5));
        int length = Math.min(body.length(), whole.remaining());
        block.require(
                !volume.isVersion5 || (block.i32(OFFSET) == whole.position() && block.i32(BYTES) == length),
                "has another part than it should");
        whole.put(body.slice(0, length).view());
    }

    /** It has one header for each extent, and not for each block. */
    static byte[] linkTarget(InodeFork fork, int length) throws IOException {
        XfsVolume volume = fork.inode().volume;
        ByteBuffer target = ByteBuffer.allocate(length);
        int room = volume.blockSize - BlockKind.LINK_TARGET.headerLength(volume.isVersion5);
        for (Run piece : fork.piecesOf(0, (length + room - 1) / room)) {
            if (target.hasRemaining()) {
                append(
                        volume.block(List.of(piece), BlockKind.LINK_TARGET, fork.inode().number, block -> {}),
                        BlockKind.LINK_TARGET,
                        volume,
                        target);
            }
        }
        return target.array();
    }
}
