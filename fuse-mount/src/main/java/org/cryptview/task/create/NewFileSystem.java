package org.cryptview.task.create;

import static java.util.Objects.requireNonNull;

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
import org.cryptview.fs.ext4.Ext4Type;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.ext4.ExtInodeCount;
import org.cryptview.fstools.fat.FatFiller;
import org.cryptview.fstools.fat.FatInputFolder;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.Storage;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;

/** A file system for a new container. Its own tools make it in a scratch file, which never holds the user's data. */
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

        /**
         * A volume that is meant to travel gets one that Windows and macOS read. Of those only FAT can be
         * filled, but its files end at 4 GiB.
         */
        public static Kind portable(boolean filled, OptionalLong size, int sectorSize) {
            if (filled || size.orElse(Long.MAX_VALUE) <= 4L << 30) {
                return FAT;
            }
            return sectorSize <= EXFAT.largestSector() ? EXFAT : NTFS;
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
        private void check(boolean filled) throws UnsupportedException {
            if (filled && !isExt() && this != FAT) {
                throw new UnsupportedException(
                        "--from fills only ext2, ext3, ext4 and FAT",
                        "use --fs-type ext4 or fat, or copy the files in once it is open");
            }
            Programs.require(command.split(" ", 2)[0], from);
            if (filled && this == FAT) {
                Programs.require("mcopy", "mtools");
            }
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** More than the largest cluster that mkfs.fat and mkfs.exfat choose. */
    private static final int LARGEST_CLUSTER = 1 << 20;

    private final Kind kind;
    private final Optional<InputFolder> content;
    private final Optional<FatFiller> fatFilling;
    private @Nullable ScratchImage made;

    /** Refuses what could not be made, or a folder that could not be copied into it. */
    public NewFileSystem(Kind kind, Optional<Path> folder, User user) throws IOException {
        kind.check(folder.isPresent());
        this.kind = kind;
        this.content = folder.isEmpty() ? Optional.empty() : Optional.of(new InputFolder(folder.get()));
        this.fatFilling = content.isPresent() && kind == Kind.FAT
                ? Optional.of(new FatFiller(new FatInputFolder(content.get().folder(), user)))
                : Optional.empty();
    }

    /** A size that holds the folder, if there is one. */
    public OptionalLong fittingSize() {
        return fatFilling.map(FatFiller::size).or(() -> content.map(InputFolder::size)).stream()
                .mapToLong(Long::longValue)
                .findAny();
    }

    public void make(long size, int sectorSize) throws IOException {
        // Only e2fsprogs takes a file that has no name, which not even a kill can leave behind.
        ScratchImage scratch = new ScratchImage(size, kind.isExt());
        made = scratch;
        CallingUser caller = CallingUser.current();
        List<String> command = new ArrayList<>(List.of(
                kind.command.replace("SECTOR", String.valueOf(sectorSize)).split(" ")));
        if (kind.isExt()) {
            // The top folder's owner is no root, and could not use blocks that are kept for root.
            command.addAll(List.of("-q -F -b 4096 -m 0 -E".split(" ")));
            command.add("nodiscard,lazy_itable_init=1,lazy_journal_init=1,root_owner=" + caller.user() + ":"
                    + caller.group());
            command.addAll(
                    ExtInodeCount.options(size, content.map(InputFolder::inodes).orElse(0L)));

        } else if (kind == Kind.XFS) {
            Path prototype = scratch.path().resolveSibling("prototype");
            Files.writeString(prototype, "-\n0 0\nd--700 " + caller.user() + " " + caller.group() + "\n$\n");
            command.addAll(List.of("-p", prototype.toString()));
        }
        fatFilling.ifPresent(filling -> command.addAll(filling.mkfsOptions(size)));
        String image = scratch.path().toString();
        command.add(image);
        run(command);
        if (fatFilling.isPresent()) {
            fatFilling.get().layOut(scratch.path());
        }
        if (kind.isExt()) {
            for (String change : List.of(
                    "/ mode 040700",
                    "/ uid " + caller.user(),
                    "/ gid " + caller.group(),
                    "/lost+found uid " + caller.user(),
                    "/lost+found gid " + caller.group())) {
                run(List.of("debugfs", "-w", "-R", "set_inode_field " + change, image));
            }
            checkRoomForContent(scratch);
        }
    }

    /** This comes before a passphrase is asked for, and before a disk is overwritten. */
    private void checkRoomForContent(ScratchImage scratch) throws IOException {
        if (content.isPresent()) {
            try (Vfs empty =
                    new Vfs(new Ext4Type().openToRead(scratch.storage(), OpenOptions.AS_ROOT, warning -> {}))) {
                if (content.get().exceeds(empty.usage().availableBlocks() * empty.blockSize())) {
                    throw InwardCopier.noRoom("cannot copy " + content.get().folder());
                }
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
            throw Mkfs.failure("cannot make the " + kind + " file system", e);
        }
    }

    /** Writes it into the new volume, with the folder's files. */
    public void writeTo(Storage volume, User user) throws IOException {
        try (ProgressMeter progress = user.meter("Encrypting", OptionalLong.of(volume.size()))) {
            copyTo(volume, progress::add);
        }
        if ((kind == Kind.EXT4 || kind == Kind.EXT3)
                && !ExtSuperblock.read(volume).has(Feature.HAS_JOURNAL)) {
            user.warn("this " + kind
                    + " has no journal, which takes a size of 8M or more, so a crash while it is open can damage it"
                    + (kind == Kind.EXT4 ? "; 'cryptview resize' adds one when it makes the room" : ""));
        }
        if (content.isPresent() && kind.isExt()) {
            InwardCopier.fill(new Ext4Type(), volume, content.get(), user);
        }
    }

    /** Other tools than e2fsprogs may count on holes to read as zeros, so theirs are written out. FAT has all it needs at its start. */
    private void copyTo(Storage volume, LongConsumer progress) throws IOException {
        ScratchImage scratch = requireNonNull(made);
        if (fatFilling.isPresent()) {
            fatFilling.get().copy(scratch.path(), volume, progress);
            return;
        }
        boolean atStart = kind == Kind.FAT || kind == Kind.EXFAT;
        long length =
                atStart ? Math.min(volume.size(), scratch.endOfData(volume.size()) + LARGEST_CLUSTER) : volume.size();
        scratch.copyTo(volume.slice(0, length), kind.isExt(), progress);
        if (kind.isExt()) {
            // Up to a gigabyte of zeros need not pass through TMPDIR.
            Ext4Type.clearNewJournal(volume);
        }
        progress.accept(volume.size() - length);
    }

    @Override
    public void close() throws IOException {
        if (made != null) {
            made.close();
        }
    }
}
