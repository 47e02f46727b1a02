package org.cryptview.fs.ext4.mapping;

import java.io.IOException;
import org.cryptview.fs.ext4.library.ExtInode;

/**
 * One way to map the blocks of files. It takes and frees the blocks of the map itself, but not those that it maps. The
 * caller stores the inode afterwards. A refusal for lack of room comes before any change.
 */
interface BlockMap {
    /** How many blocks a file can have. */
    long limit();

    /** What lies at a block below the limit, and for as many more as is easy to tell. */
    Extent at(ExtInode inode, long block) throws IOException;

    /** Fills a hole, or a part of one, that {@link #at} has told of. */
    void add(ExtInode inode, Extent extent) throws IOException;

    /** Makes a hole of an extent, or a part of one, that {@link #at} has told of. */
    void remove(ExtInode inode, Extent extent) throws IOException;
}
