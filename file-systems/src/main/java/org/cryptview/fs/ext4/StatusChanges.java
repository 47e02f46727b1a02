package org.cryptview.fs.ext4;

import java.io.IOException;
import java.time.Instant;
import java.util.stream.Stream;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.StatusChange;

/** Changes the owners, mode, times and flags of an inode. Each method is a step under the library's lock. */
final class StatusChanges {
    /** The flags of chattr(1) that can be changed. The others tell how a file is stored. */
    private static final int SETTABLE_FLAGS =
            ExtInode.SYNCHRONOUS | ExtInode.IMMUTABLE | ExtInode.APPEND_ONLY | ExtInode.NO_DUMP | ExtInode.NO_ATIME;

    private final Ext2Filsys filsys;
    private final ExtendedAttributes attributes;

    StatusChanges(Ext2Filsys filsys, ExtendedAttributes attributes) {
        this.filsys = filsys;
        this.attributes = attributes;
    }

    /** All but the size. */
    FileStatus change(int number, StatusChange change) throws IOException {
        ExtInode old = filsys.inode(number);
        ExtStructures.refuseIfFlagged(old, ExtInode.IMMUTABLE | ExtInode.APPEND_ONLY);
        ExtInode inode = change.permissions().isPresent()
                ? attributes.changePermissions(old, change.permissions().get())
                : old;
        change.user().ifPresent(inode::setUser);
        change.group().ifPresent(inode::setGroup);
        change.accessed().ifPresent(time -> inode.setTime(ExtInode.Time.ACCESSED, time));
        change.modified().ifPresent(time -> inode.setTime(ExtInode.Time.MODIFIED, time));
        inode.markChanged();
        filsys.store(inode);
        return inode.status();
    }

    FileStatus touch(int number) throws IOException {
        ExtInode inode = filsys.inode(number);
        ExtStructures.refuseIfFlagged(inode, ExtInode.IMMUTABLE);
        Instant now = filsys.superblock().now();
        Stream.of(ExtInode.Time.ACCESSED, ExtInode.Time.MODIFIED, ExtInode.Time.CHANGED)
                .forEach(time -> inode.setTime(time, now));
        filsys.store(inode);
        return inode.status();
    }

    void setFlags(int number, int flags) throws IOException {
        ExtInode inode = filsys.inode(number);
        if (((inode.flags() ^ flags) & ~SETTABLE_FLAGS) != 0) {
            throw new RefusedException(Refusal.EOPNOTSUPP);
        }
        inode.setFlags(flags);
        inode.markChanged();
        filsys.store(inode);
    }
}
