package org.cryptview.fs.tree;

import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** What only some drivers can do. One implements those that it has, and for the others the Vfs answers. */
public interface Capabilities {
    /** Without this, a file is all data. */
    interface Holes {
        /** The first byte from the position on that is in no hole, or else the file's size. */
        long nextData(FileId file, long position) throws IOException;

        /** The first byte from the position on that is in a hole, or else the file's size. */
        long nextHole(FileId file, long position) throws IOException;
    }

    /** Extended attributes. A name is its bytes as ISO-8859-1. Without this, a file has none. */
    interface Attributes {
        List<String> attributeNames(FileId file) throws IOException;

        Optional<byte[]> attribute(FileId file, String name) throws IOException;
    }

    /** The same, for a writer. */
    interface AttributeChanges extends Attributes {
        void setAttribute(FileId file, String name, byte[] value, Expectation expectation) throws IOException;

        void removeAttribute(FileId file, String name) throws IOException;
    }

    /** The modes of fallocate(2). */
    interface Preallocation {
        /** Takes the room for a range, which reads as before. The file grows to include it, unless it is to keep its size. */
        void allocate(FileId file, long position, long length, boolean keepingSize) throws IOException;

        void punchHole(FileId file, long position, long length) throws IOException;

        /** As {@link #allocate}, but the range then reads as zeros. */
        void zeroRange(FileId file, long position, long length, boolean keepingSize) throws IOException;
    }

    /** Files that have several names, or are made with none. */
    interface HardLinks {
        /** The file is no directory. If it has no name, it is from {@link #createUnnamed}. */
        FileStatus link(FileId file, FileId directory, FileName name) throws IOException;

        /** As O_TMPFILE. */
        FileStatus createUnnamed(FileId directory, NewFile file) throws IOException;
    }

    /** RENAME_WHITEOUT, which overlayfs needs of its upper layer. */
    interface Whiteouts {
        /** In the same step, the old name goes to a new character device 0:0 of this user and group. It is no exchange. */
        Optional<FileStatus> renameLeavingWhiteout(Rename rename, int user, int group) throws IOException;
    }

    /** Trees within the file system, each of which can be mounted by itself. They show as directories. */
    interface Subvolumes {
        /** The numbers of the oldest, up to so many. */
        List<Long> subvolumes(int most) throws IOException;

        /** The one that is mounted if none is named. */
        long defaultSubvolume() throws IOException;

        /** From the top of the file system, and absolute. */
        FilePath pathOfSubvolume(long number) throws IOException;
    }

    /** Those of chattr(1). */
    interface Flags {
        void setFlags(FileId file, int flags) throws IOException;
    }

    /** fstrim(8). */
    interface Trim {
        /** The numbers are unsigned. Returns how many bytes the storage was told are free. */
        long trim(long position, long length, long leastLength) throws IOException;
    }
}
