package org.cryptview.mount.fuse.files;

import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Vfs;

/**
 * The kernel's numbers for files. Each is the file's own, but FUSE has a fixed one for the root, and so those two are swapped.
 * A request carries no generation, and needs none: a number is not used again before the kernel has forgotten it.
 */
record NodeIds(Vfs files) {
    static final long ROOT = 1;

    long nodeOf(FileId file) {
        return swapped(file.number());
    }

    FileId fileOf(long node) throws RefusedException {
        return files.idOf(swapped(node));
    }

    private long swapped(long number) {
        long root = files.root().number();
        return number == root ? ROOT : number == ROOT ? root : number;
    }
}
