package org.cryptview.fs.ext4.library;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;

/** A copy of a struct ext2_inode_large. Changes count once {@link Ext2Filsys#store} has been given it. */
public final class ExtInode {
    /** The number of the top directory. */
    public static final int ROOT = 2;

    public static final int SYNCHRONOUS = 0x8;
    public static final int IMMUTABLE = 0x10;
    public static final int APPEND_ONLY = 0x20;
    public static final int NO_DUMP = 0x40;
    public static final int NO_ATIME = 0x80;
    public static final int ENCRYPTED = FileStatus.ENCRYPTED;
    public static final int INDEXED = 0x1000;
    public static final int EXTENTS = 0x8_0000;
    public static final int VERITY = 0x10_0000;
    public static final int INLINE_DATA = 0x1000_0000;
    public static final int HANDS_PROJECT_ON = 0x2000_0000;
    public static final int CASEFOLDED = 0x4000_0000;

    /** The length of {@link #blockArea}. */
    public static final int BLOCK_AREA = 60;

    /** That of ext2. A larger inode has finer times, and room for attributes. */
    static final int OLD_SIZE = 128;

    private static final int COUNTS_WHOLE_BLOCKS = 0x4_0000;
    private static final int SECTOR = 512;
    private static final int DELETION_TIME = 20;
    private static final int GENERATION = 100;
    private static final int EXTRA_SIZE = 128;
    private static final int PROJECT = 156;
    private static final int ATTRIBUTES_MAGIC = 0xea02_0000;

    /** Each time has 32 bits of seconds. A large inode adds a word with nanoseconds and two more bits. */
    public enum Time {
        ACCESSED(8, 140),
        CHANGED(12, 132),
        MODIFIED(16, 136),
        CREATED(144, 148);

        private final int seconds;
        private final int extra;

        Time(int seconds, int extra) {
            this.seconds = seconds;
            this.extra = extra;
        }
    }

    private final int number;
    private final ExtSuperblock superblock;
    private final ByteBuffer bytes;

    /** One that is all zeros. */
    ExtInode(int number, ExtSuperblock superblock) {
        this.number = number;
        this.superblock = superblock;
        this.bytes = ByteBuffer.allocate(superblock.inodeSize()).order(LITTLE_ENDIAN);
    }

    /** One for a new file, without links or content. */
    public static ExtInode fresh(int number, ExtSuperblock superblock) {
        Instant now = superblock.now();
        ExtInode inode = new ExtInode(number, superblock);
        if (superblock.inodeSize() > OLD_SIZE) {
            inode.bytes.putChar(EXTRA_SIZE, (char) 32);
        }
        inode.bytes.putInt(GENERATION, ThreadLocalRandom.current().nextInt());
        for (Time time : Time.values()) {
            inode.setTime(time, now);
        }
        return inode;
    }

    /** An inode's number is unsigned, and has 32 bits. */
    public static int numberOf(FileId file) {
        return (int) file.number();
    }

    byte[] array() {
        return bytes.array();
    }

    public int number() {
        return number;
    }

    public int mode() {
        return bytes.getChar(0);
    }

    public void setMode(int mode) {
        bytes.putChar(0, (char) mode);
    }

    public void setPermissions(int permissions) {
        setMode(type().modeBits() | (permissions & FileStatus.PERMISSION_BITS));
    }

    public FileType type() {
        return FileType.ofMode(mode());
    }

    public boolean isDirectory() {
        return type() == FileType.DIRECTORY;
    }

    public int group() {
        return bytes.getChar(24) | bytes.getChar(122) << 16;
    }

    public void setGroup(int group) {
        bytes.putChar(24, (char) group).putChar(122, (char) (group >>> 16));
    }

    public void setUser(int user) {
        bytes.putChar(2, (char) user).putChar(120, (char) (user >>> 16));
    }

    public long size() {
        boolean wide = type() == FileType.REGULAR || superblock.has(Feature.LARGE_DIR);
        return Integer.toUnsignedLong(bytes.getInt(4)) | (wide ? (long) bytes.getInt(108) << 32 : 0);
    }

    public void setSize(long size) {
        bytes.putInt(4, (int) size).putInt(108, (int) (size >>> 32));
        if (size > Integer.MAX_VALUE) {
            superblock.set(Feature.LARGE_FILE, true);
        }
    }

    public int links() {
        return bytes.getChar(26);
    }

    public void setLinks(int links) {
        bytes.putChar(26, (char) links);
    }

    public int flags() {
        return bytes.getInt(32);
    }

    public boolean hasAny(int flags) {
        return (flags() & flags) != 0;
    }

    public void setFlags(int flags) {
        bytes.putInt(32, flags);
    }

    /** While an inode is an orphan, this field names the next one. */
    public void setDeletionTime(int secondsOrNextOrphan) {
        bytes.putInt(DELETION_TIME, secondsOrNextOrphan);
    }

    /** Of one that is on the list of orphans; 0 for the last. */
    public int nextOrphan() {
        return bytes.getInt(DELETION_TIME);
    }

    /** It goes into checksums, and so tells this file's blocks from those of an earlier one. */
    public int generation() {
        return bytes.getInt(GENERATION);
    }

    /** Counts blocks of any kind that the file has gained, or if negative, lost. */
    public void addBlocks(long count) {
        long sectors = sectors() + count * (superblock.blockSize() / SECTOR);
        bytes.putInt(28, (int) sectors);
        if (superblock.has(Feature.HUGE_FILE)) {
            bytes.putChar(116, (char) (sectors >>> 32));
            setFlags(flags() & ~COUNTS_WHOLE_BLOCKS);
        }
    }

    /** The root of its extents or its block numbers, or else a short link's target, a device's number or inline data. */
    public ByteBuffer blockArea() {
        return bytes.slice(40, BLOCK_AREA).order(LITTLE_ENDIAN);
    }

    /** Whether {@link #blockArea} leads to blocks. */
    public boolean mapsBlocks() {
        return !hasAny(INLINE_DATA)
                && (type() == FileType.REGULAR
                        || isDirectory()
                        || (type() == FileType.SYMLINK && size() >= BLOCK_AREA));
    }

    /** A number that fits in 16 bits has an older place. */
    public void setDevice(int device) {
        blockArea().putInt(device >>> 16 == 0 ? 0 : Integer.BYTES, device);
    }

    public boolean hasAttributeBlock() {
        return attributeBlock() != 0;
    }

    long attributeBlock() {
        return Integer.toUnsignedLong(bytes.getInt(104)) | (long) bytes.getChar(118) << Integer.SIZE;
    }

    /** The project whose quota it counts towards. */
    public int project() {
        return superblock.has(Feature.PROJECT) && hasWordAt(PROJECT) ? bytes.getInt(PROJECT) : 0;
    }

    public void setProject(int project) {
        if (hasWordAt(PROJECT)) {
            bytes.putInt(PROJECT, project);
        }
    }

    public boolean mayHaveAttributes() {
        return hasAttributeBlock()
                || (end() + Integer.BYTES <= bytes.limit() && bytes.getInt(end()) == ATTRIBUTES_MAGIC);
    }

    /** A time outside what the inode can hold becomes the nearest one that it can. */
    public void setTime(Time time, Instant value) {
        long latest = hasWordAt(time.extra) ? (1L << 34) - 1 + Integer.MIN_VALUE : Integer.MAX_VALUE;
        long seconds = Math.max(Integer.MIN_VALUE, Math.min(latest, value.getEpochSecond()));
        int nanos = seconds == Integer.MIN_VALUE || seconds == latest ? 0 : value.getNano();
        if (hasWordAt(time.seconds)) {
            bytes.putInt(time.seconds, (int) seconds);
        }
        if (hasWordAt(time.extra)) {
            bytes.putInt(time.extra, (int) ((seconds - (int) seconds) >> 32) | nanos << 2);
        }
    }

    /** Notes that its status has changed now. */
    public void markChanged() {
        setTime(Time.CHANGED, superblock.now());
    }

    /** Notes that its content has. */
    public void markModified() {
        Instant now = superblock.now();
        setTime(Time.MODIFIED, now);
        setTime(Time.CHANGED, now);
    }

    public FileStatus status() {
        return new FileStatus(
                new FileId(Integer.toUnsignedLong(number), generation()),
                mode(),
                links(),
                bytes.getChar(2) | bytes.getChar(120) << 16,
                group(),
                size(),
                // No blocks at all would tell tar and rsync that the file is one hole.
                sectors() + (hasAny(INLINE_DATA) ? (size() + SECTOR - 1) / SECTOR : 0),
                type().isDevice() ? device() : 0,
                flags(),
                time(Time.ACCESSED),
                time(Time.MODIFIED),
                time(Time.CHANGED));
    }

    /** Refuses what no sound file in use has. */
    void validate() throws CorruptionException {
        if (type() == FileType.UNKNOWN) {
            throw new CorruptionException(number, "its mode names no type of file");
        }
        if (end() > bytes.limit() || end() % Integer.BYTES != 0) {
            throw new CorruptionException(number, "its extra fields are " + (end() - OLD_SIZE) + " bytes long");
        }
        long largest = switch (type()) {
            case DIRECTORY -> superblock.blocks() * superblock.blockSize();
            case SYMLINK -> superblock.blockSize();
            default -> (long) superblock.blockSize() << Integer.SIZE;
        };
        if (size() < 0 || size() > largest) {
            throw new CorruptionException(number, "its size is " + Long.toUnsignedString(size()));
        }
        if ((hasAny(INLINE_DATA) && !superblock.has(Feature.INLINE_DATA))
                || (hasAny(CASEFOLDED) && !superblock.has(Feature.CASEFOLD))) {
            throw new CorruptionException(number, "its flags ask for a feature that the file system lacks");
        }
    }

    private long sectors() {
        long low = Integer.toUnsignedLong(bytes.getInt(28));
        if (!superblock.has(Feature.HUGE_FILE)) {
            return low;
        }
        long count = low | (long) bytes.getChar(116) << 32;
        return hasAny(COUNTS_WHOLE_BLOCKS) ? count * (superblock.blockSize() / SECTOR) : count;
    }

    private int device() {
        int old = blockArea().getInt(0);
        return old != 0 ? old & 0xffff : blockArea().getInt(Integer.BYTES);
    }

    private Instant time(Time time) {
        int extra = hasWordAt(time.extra) ? bytes.getInt(time.extra) : 0;
        return Instant.ofEpochSecond(bytes.getInt(time.seconds) + ((extra & 3L) << 32), extra >>> 2);
    }

    private boolean hasWordAt(int offset) {
        return offset + Integer.BYTES <= end();
    }

    /** Where its fields end. */
    private int end() {
        return OLD_SIZE + (bytes.limit() > OLD_SIZE ? bytes.getChar(EXTRA_SIZE) : 0);
    }
}
