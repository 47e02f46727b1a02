package org.cryptview.fs.ext4.library;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.cryptview.fs.FileSystemTags;
import org.cryptview.fs.Superblocks;
import org.cryptview.storage.Storage;

/** A view of a struct ext2_super_block. */
public final class ExtSuperblock {
    /** Where it lies in the volume, and also how long it is. */
    public static final int OFFSET = 1024;

    private static final int FREE_BLOCKS = 12;
    private static final int FREE_INODES = 16;
    private static final int MOUNT_COUNT = 52;
    private static final int STATE = 58;
    private static final int UUID = 104;
    private static final int LABEL = 120;
    private static final int LONGEST_LABEL = 16;
    private static final int LAST_ORPHAN = 232;
    private static final int FREE_BLOCKS_HIGH = 344;
    private static final int FLAGS = 352;
    private static final int CHECKSUM_SEED = 624;
    private static final int ORPHAN_FILE_INODE = 640;
    private static final int CLEAN = 1;
    private static final int HAS_ERRORS = 2;
    private static final int SIGNED_HASH = 1;
    private static final int UNSIGNED_HASH = 2;

    private final ByteBuffer bytes;
    private InstantSource clock = InstantSource.system();

    ExtSuperblock(ByteBuffer bytes) {
        this.bytes = bytes.order(LITTLE_ENDIAN);
    }

    /** A copy of what is in its place in the volume. Nothing in it has been checked. */
    public static ExtSuperblock read(Storage volume) throws IOException {
        return new ExtSuperblock(Superblocks.read(volume, OFFSET, OFFSET));
    }

    byte[] toBytes() {
        byte[] copy = new byte[OFFSET];
        bytes.get(0, copy);
        return copy;
    }

    public boolean has(Feature feature) {
        return (bytes.getInt(feature.word.offset) & feature.mask) != 0;
    }

    public void set(Feature feature, boolean present) {
        int others = bytes.getInt(feature.word.offset) & ~feature.mask;
        bytes.putInt(feature.word.offset, present ? others | feature.mask : others);
    }

    /** What keeps our driver from writing to it, in words such as "the feature quota". */
    public List<String> featuresNotWritten() {
        List<String> words = new ArrayList<>(featuresNotWrittenBy(Feature.Writer.BUILT_IN));
        if (has(Feature.HAS_JOURNAL) && journalInode() == 0) {
            words.add("an external journal");
        }
        if (isFirstRevision()) {
            words.add("the format of revision 0");
        }
        return words;
    }

    /** The same for any driver, of the features alone. */
    public List<String> featuresNotWrittenBy(Feature.Writer driver) {
        return Stream.of(Feature.Word.values())
                .flatMap(word -> Feature.notWrittenBy(driver, word, bytes.getInt(word.offset)).stream())
                .map(name -> "the feature " + name)
                .toList();
    }

    /** Whether a crash has left a journal to replay, or orphans to finish. */
    public boolean needsRecovery() {
        return has(Feature.NEEDS_RECOVERY) || has(Feature.ORPHAN_PRESENT) || lastOrphan() != 0;
    }

    /** Whether groups can be left uninitialised, which either kind of checksum allows. */
    public boolean hasGroupChecksums() {
        return has(Feature.METADATA_CSUM) || has(Feature.UNINIT_BG);
    }

    public boolean isFirstRevision() {
        return bytes.getInt(76) == 0;
    }

    public int blockSize() {
        return 1024 << bytes.getInt(24);
    }

    public long blocks() {
        return wide(4, 336);
    }

    public long firstDataBlock() {
        return unsigned(20);
    }

    public int blocksPerGroup() {
        return bytes.getInt(32);
    }

    public int groups() {
        return (int) ((blocks() - firstDataBlock() + blocksPerGroup() - 1) / blocksPerGroup());
    }

    public int descriptorsPerBlock() {
        return blockSize() / descriptorSize();
    }

    public int descriptorSize() {
        return has(Feature.SIXTY_FOUR_BIT) ? bytes.getChar(254) : 32;
    }

    public long freeBlocks() {
        return wide(FREE_BLOCKS, FREE_BLOCKS_HIGH);
    }

    public long blocksKeptForRoot() {
        return wide(8, 340);
    }

    /** Who may use those, besides root. */
    public int privilegedUser() {
        return bytes.getChar(80);
    }

    public long inodes() {
        return unsigned(0);
    }

    public long freeInodes() {
        return unsigned(FREE_INODES);
    }

    public void setFree(long blocks, long inodes) {
        bytes.putInt(FREE_BLOCKS, (int) blocks).putInt(FREE_INODES, (int) inodes);
        if (has(Feature.SIXTY_FOUR_BIT)) {
            bytes.putInt(FREE_BLOCKS_HIGH, (int) (blocks >>> Integer.SIZE));
        }
    }

    public int inodesPerGroup() {
        return bytes.getInt(40);
    }

    public int inodeSize() {
        return isFirstRevision() ? ExtInode.OLD_SIZE : bytes.getChar(88);
    }

    /** Whether a directory may name an inode. Those below the first are the file system's own, but for the top directory. */
    public boolean isOrdinaryInode(int number) {
        long first = isFirstRevision() ? 11 : unsigned(84);
        return number == ExtInode.ROOT
                || (Integer.toUnsignedLong(number) >= first && Integer.toUnsignedLong(number) <= inodes());
    }

    public int groupOfInode(int number) {
        return Integer.divideUnsigned(number - 1, inodesPerGroup());
    }

    /** Zero if the journal is on another device. */
    public int journalInode() {
        return bytes.getInt(224);
    }

    public int lastOrphan() {
        return bytes.getInt(LAST_ORPHAN);
    }

    public void setLastOrphan(int inode) {
        bytes.putInt(LAST_ORPHAN, inode);
    }

    public int orphanFileInode() {
        return bytes.getInt(ORPHAN_FILE_INODE);
    }

    public FileSystemTags tags() {
        return FileSystemTags.in(ByteBuffer.wrap(toBytes()), UUID, LABEL, LONGEST_LABEL);
    }

    byte[] uuid() {
        return Arrays.copyOfRange(toBytes(), UUID, UUID + 16);
    }

    /** With metadata_csum_seed, it stands in for the checksum of the UUID. */
    int checksumSeed() {
        return bytes.getInt(CHECKSUM_SEED);
    }

    public int defaultHashVersion() {
        return Byte.toUnsignedInt(bytes.get(252));
    }

    public boolean hashesUnsignedBytes() {
        return (bytes.getInt(FLAGS) & UNSIGNED_HASH) != 0;
    }

    /** With neither flag, the next Linux would choose its own kind of hash, and miss the names that we index meanwhile. */
    public void recordKindOfHash() {
        if (!hashesUnsignedBytes()) {
            bytes.putInt(FLAGS, bytes.getInt(FLAGS) | SIGNED_HASH);
        }
    }

    public boolean isClean() {
        return (bytes.getChar(STATE) & CLEAN) != 0;
    }

    public boolean hasErrors() {
        return (bytes.getChar(STATE) & HAS_ERRORS) != 0;
    }

    public void setState(boolean clean, boolean errors) {
        bytes.putChar(STATE, (char) ((clean ? CLEAN : 0) | (errors ? HAS_ERRORS : 0)));
    }

    /** Whether it has been mounted as often, or gone unchecked for as long, as tune2fs has allowed. */
    public boolean isCheckDue(Instant now) {
        int mostMounts = bytes.getShort(54);
        long interval = unsigned(68);
        return (mostMounts > 0 && bytes.getChar(MOUNT_COUNT) >= mostMounts)
                || (interval > 0 && unsigned(64) + interval <= now.getEpochSecond());
    }

    public void countMount(Instant now) {
        bytes.putChar(MOUNT_COUNT, (char) (bytes.getChar(MOUNT_COUNT) + 1));
        bytes.putInt(44, (int) now.getEpochSecond());
    }

    /** The time for whatever changes in this file system. */
    public Instant now() {
        return clock.instant();
    }

    public void setClock(InstantSource other) {
        clock = other;
    }

    public void setWriteTime(Instant now) {
        bytes.putInt(48, (int) now.getEpochSecond());
    }

    private long unsigned(int at) {
        return Integer.toUnsignedLong(bytes.getInt(at));
    }

    private long wide(int low, int high) {
        return unsigned(low) | (has(Feature.SIXTY_FOUR_BIT) ? unsigned(high) << Integer.SIZE : 0);
    }
}
