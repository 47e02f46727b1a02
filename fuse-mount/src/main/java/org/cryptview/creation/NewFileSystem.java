package org.cryptview.creation;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.report.Failure;
import org.cryptview.storage.Storage;
import org.cryptview.system.Caller;
import org.cryptview.system.Programs;

/** A file system for a new container. Its own tools make it in a scratch file, so no FUSE is needed. */
public final class NewFileSystem implements Closeable {
    /** The kinds, each with its package and its command. SECTOR is the container's sector size. */
    public enum Kind {
        EXT4("e2fsprogs", "mke2fs -t ext4"),
        EXT3("e2fsprogs", "mke2fs -t ext3"),
        EXT2("e2fsprogs", "mke2fs -t ext2"),
        XFS("xfsprogs", "mkfs.xfs -q -s size=SECTOR"),
        BTRFS("btrfs-progs", "mkfs.btrfs -q"),
        NTFS("ntfs-3g", "mkntfs -q -F -Q -s SECTOR -p 0 -H 0 -S 0"),
        EXFAT("exfatprogs", "mkfs.exfat"),
        FAT("dosfstools", "mkfs.fat -S SECTOR");

        private final String from;
        private final String command;

        Kind(String from, String command) {
            this.from = from;
            this.command = command;
        }

        /** A VeraCrypt volume is meant to travel, so it gets one that Windows and macOS read. FAT's files end at 4 GiB. */
        public static Kind usual(boolean travels, OptionalLong size) {
            return !travels ? EXT4 : size.orElse(Long.MAX_VALUE) <= 4L << 30 ? FAT : EXFAT;
        }

        private boolean isExt() {
            return command.startsWith("mke2fs");
        }

        /** The largest sector that Linux could mount it on. mkfs.exfat cannot be told one. */
        public int largestSector() {
            return this == EXFAT ? 512 : 4096;
        }

        /** mkfs.btrfs has no way to give the top folder away. */
        public boolean isRootsAtFirst() {
            return this == BTRFS;
        }

        /** Refuses what could not be made, before anything is asked. */
        public void check(boolean filled) throws UnsupportedException {
            if (filled && !isExt()) {
                throw new UnsupportedException(
                        "--from fills only ext2, ext3 and ext4",
                        "add --fs-type ext4, or copy the files in once it is open");
            }
            Programs.require(command.split(" ", 2)[0], from);
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** That mkfs.fat and mkfs.exfat choose, with room to spare. */
    private static final int LARGEST_CLUSTER = 1 << 20;

    private final Kind kind;
    private final Scratch scratch;

    /** Only ext can come to hold the user's files here, and only its tools take a file that has no name. */
    public NewFileSystem(Kind kind, long size) throws IOException {
        this.kind = kind;
        this.scratch = new Scratch(size, kind.isExt());
    }

    public void make(long size, int sectorSize, Optional<Tree> content) throws IOException {
        Caller caller = Caller.current();
        List<String> command = new ArrayList<>(List.of(
                kind.command.replace("SECTOR", String.valueOf(sectorSize)).split(" ")));
        if (kind.isExt()) {
            // The top folder's owner is no root, and could not use blocks that are kept for root.
            command.addAll(List.of(
                    "-q",
                    "-F",
                    "-b",
                    "4096",
                    "-m",
                    "0",
                    "-E",
                    "nodiscard,lazy_itable_init=1,root_owner=" + caller.user() + ":" + caller.group()));
            content.ifPresent(tree ->
                    command.addAll(List.of("-d", tree.folder().toString(), "-N", String.valueOf(tree.inodesIn(size)))));
        } else if (kind == Kind.XFS) {
            Path prototype = scratch.path().resolveSibling("prototype");
            Files.writeString(prototype, "-\n0 0\nd--700 " + caller.user() + " " + caller.group() + "\n$\n");
            command.addAll(List.of("-p", prototype.toString()));
        }
        command.add(scratch.path().toString());
        run(command);
        if (kind.isExt()) {
            for (String change : List.of(
                    "/ mode 040700",
                    "/ uid " + caller.user(),
                    "/ gid " + caller.group(),
                    "/lost+found uid " + caller.user(),
                    "/lost+found gid " + caller.group())) {
                run(List.of(
                        "debugfs",
                        "-w",
                        "-R",
                        "set_inode_field " + change,
                        scratch.path().toString()));
            }
        }
    }

    private void run(List<String> command) throws IOException {
        ProcessBuilder builder = Programs.builder(command);
        // Otherwise e2fsprogs makes holes where it means zeros.
        builder.environment().put("UNIX_IO_NOZEROOUT", "1");
        try {
            Programs.run(builder);
        } catch (IOException e) {
            throw new UnsupportedException(
                    "cannot make the " + kind + " file system: " + Failure.reason(e),
                    "--size may be too small; the image is made in TMPDIR, which needs room for its files too");
        }
    }

    /** Other tools than e2fsprogs may count on holes to read as zeros, so theirs are written out. FAT has all it needs at its start. */
    public void copyTo(Storage volume, LongConsumer progress) throws IOException {
        boolean atStart = kind == Kind.FAT || kind == Kind.EXFAT;
        long length =
                atStart ? Math.min(volume.size(), scratch.endOfData(volume.size()) + LARGEST_CLUSTER) : volume.size();
        scratch.copyTo(volume.slice(0, length), kind.isExt(), progress);
        progress.accept(volume.size() - length);
    }

    @Override
    public void close() throws IOException {
        scratch.close();
    }
}
