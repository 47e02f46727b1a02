package org.cryptview.fs.btrfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemTags;
import org.cryptview.fs.Superblocks;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.reading.FeatureFlags;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.storage.Storage;

/** A struct btrfs_super_block. Until {@link #check}, nothing in it can be trusted. */
record BtrfsSuperblock(DiskFields fields) {
    private static final int OFFSET = 65_536;
    private static final int LENGTH = 4096;

    private static final int FSID = 32;
    private static final int BYTENR = 48;
    private static final int FLAGS = 56;
    private static final int GENERATION = 72;
    private static final int ROOT = 80;
    private static final int CHUNK_ROOT = 88;
    private static final int LOG_ROOT = 96;
    private static final int TOTAL_BYTES = 112;
    private static final int BYTES_USED = 120;
    private static final int NUM_DEVICES = 136;
    private static final int SECTORSIZE = 144;
    private static final int NODESIZE = 148;
    private static final int SYS_CHUNK_ARRAY_SIZE = 160;
    private static final int CHUNK_ROOT_GENERATION = 164;
    private static final int INCOMPAT_FLAGS = 188;
    private static final int CSUM_TYPE = 196;
    private static final int ROOT_LEVEL = 198;
    private static final int CHUNK_ROOT_LEVEL = 199;
    private static final int DEVICE_ID = 201;
    private static final int DEVICE_BYTES = 209;
    private static final int DEVICE_UUID = 267;
    private static final int LABEL = 299;
    private static final int LONGEST_LABEL = 256;
    private static final int METADATA_UUID = 571;
    private static final int SYS_CHUNK_ARRAY = 811;
    private static final int LARGEST_SYS_CHUNK_ARRAY = 2048;

    static final int UUID_LENGTH = 16;
    private static final int LARGEST_NODE = 65_536;
    private static final int SMALLEST_SECTOR = 2048;

    private static final long HAS_METADATA_UUID = 1 << 10;

    /** From mixed_backref to raid1c34, and simple_quota. */
    private static final long KNOWN_FEATURES = 0xfff | 1 << 16;

    private static final Map<Integer, String> OTHER_FEATURES = Map.of(
            12,
            "the feature zoned",
            13,
            "the feature extent-tree-v2",
            14,
            "the feature raid-stripe-tree",
            17,
            "the feature remap-tree");

    /** Among the flags, those that say that the trees or the data are not what they seem. */
    private static final Map<Integer, String> UNUSABLE_STATES = Map.of(
            33,
            "only its metadata, from btrfs-image",
            34,
            "only its metadata, from btrfs-image",
            35,
            "an unfinished change of its UUID",
            39,
            "an unfinished change of its checksums",
            40,
            "an unfinished change of its checksums");

    static BtrfsSuperblock read(Storage volume) throws IOException {
        return new BtrfsSuperblock(new DiskFields(Superblocks.read(volume, OFFSET, LENGTH), "its superblock"));
    }

    /** The size is this device's share, and a log tree has a root only until it is replayed. */
    FileSystemState state() throws IOException {
        return FileSystemState.ofSize(fields.i64(DEVICE_BYTES), 1).withLog(fields.i64(LOG_ROOT) != 0);
    }

    FileSystemTags tags() {
        return FileSystemTags.in(fields.view(), FSID, LABEL, LONGEST_LABEL);
    }

    void check() throws IOException {
        fields.require(checksum().matchesOwn(fields.view()), "does not match its checksum");
        fields.require(fields.i64(BYTENR) == OFFSET, "is a copy from another place");
        FeatureFlags.check(fields.i64(INCOMPAT_FLAGS), KNOWN_FEATURES, OTHER_FEATURES);
        FeatureFlags.check(
                fields.i64(FLAGS),
                ~UNUSABLE_STATES.keySet().stream().mapToLong(bit -> 1L << bit).sum(),
                UNUSABLE_STATES);
        fields.require(
                Integer.bitCount(sectorSize()) == 1 && sectorSize() >= SMALLEST_SECTOR && sectorSize() <= LARGEST_NODE,
                "has an impossible sector size");
        fields.require(
                Integer.bitCount(nodeSize()) == 1 && nodeSize() >= sectorSize() && nodeSize() <= LARGEST_NODE,
                "has an impossible node size");
        fields.require(fields.u32(SYS_CHUNK_ARRAY_SIZE) <= LARGEST_SYS_CHUNK_ARRAY, "has too many system chunks");
    }

    BtrfsChecksum checksum() throws IOException {
        return BtrfsChecksum.ofType(fields.u16(CSUM_TYPE));
    }

    int sectorSize() throws CorruptionException {
        return fields.i32(SECTORSIZE);
    }

    int nodeSize() throws CorruptionException {
        return fields.i32(NODESIZE);
    }

    /** The one that every node has. */
    ByteBuffer metadataUuid() throws CorruptionException {
        return fields.slice((fields.i64(INCOMPAT_FLAGS) & HAS_METADATA_UUID) != 0 ? METADATA_UUID : FSID, UUID_LENGTH)
                .view();
    }

    long devices() throws CorruptionException {
        return fields.i64(NUM_DEVICES);
    }

    long deviceId() throws CorruptionException {
        return fields.i64(DEVICE_ID);
    }

    ByteBuffer deviceUuid() throws CorruptionException {
        return fields.slice(DEVICE_UUID, UUID_LENGTH).view();
    }

    /** Keys and chunk items, enough to find the chunk tree. */
    DiskFields systemChunks() throws CorruptionException {
        return fields.slice(SYS_CHUNK_ARRAY, fields.i32(SYS_CHUNK_ARRAY_SIZE));
    }

    TreeBlock.Pointer chunkTree() throws CorruptionException {
        return new TreeBlock.Pointer(
                fields.i64(CHUNK_ROOT), fields.i64(CHUNK_ROOT_GENERATION), fields.u8(CHUNK_ROOT_LEVEL));
    }

    TreeBlock.Pointer rootTree() throws CorruptionException {
        return new TreeBlock.Pointer(fields.i64(ROOT), fields.i64(GENERATION), fields.u8(ROOT_LEVEL));
    }

    /** It counts no second copies, and so overstates what is free. */
    SpaceUsage usage() throws CorruptionException {
        long total = Math.max(0, fields.i64(TOTAL_BYTES)) / sectorSize();
        long free = Math.max(0, total - Math.max(0, fields.i64(BYTES_USED)) / sectorSize());
        return new SpaceUsage(total, free, free, 0, 0);
    }
}
