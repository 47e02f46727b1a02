package org.cryptview.fs.ext4.library;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.kenai.jffi.MemoryIO;
import java.io.Closeable;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.error.UnsupportedException;
import org.cryptview.ffi.NativeLibraries;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Storage;

/**
 * A file system that libext2fs has open: its ext2_filsys. It and all that is built on it are for one thread at a time.
 * The library's own flush is never called, since that writes the bitmaps of every group.
 */
public final class Ext2Filsys implements Closeable {
    private static final int WRITABLE = 0x1;

    /** We check the features ourselves before writing. Version 1.46.5 would refuse orphan_present. */
    private static final int ANY_FEATURES = 0x400;

    private static final int WIDE_BITMAPS = 0x2_0000;
    private static final int SKIP_MOUNT_PROTECTION = 0x10_0000;

    /** Bitmaps as trees of runs, whose memory does not grow with the volume. */
    private static final short TREE_BITMAPS = 2;

    /* The members of struct struct_ext2_filsys. */
    private static final int SUPERBLOCK = 32;
    private static final int DESCRIPTORS = 64;
    private static final int INODE_BITMAP = 80;
    private static final int BLOCK_BITMAP = 88;
    private static final int BITMAP_TYPE = 196;

    private static final int HASH_SEED_IN_SUPERBLOCK = 236;
    private static final int LONGEST_NAME = 255;

    private final LibExt2fs library;
    private final Storage volume;
    private final ExtDevice device;
    private final boolean writable;
    private final Pointer holder = allocate(Long.BYTES);
    private final Pointer fs;
    private final Pointer hashSeed;
    private final ExtSuperblock superblock;
    private final MetadataBlocks blocks;

    /** For an inode or a block on its way to or from the library. */
    private final Pointer scratch;

    public Ext2Filsys(Storage volume, boolean writable) throws IOException {
        this.library = load();
        this.volume = volume;
        this.device = new ExtDevice(volume);
        this.writable = writable;
        int flags = WIDE_BITMAPS | SKIP_MOUNT_PROTECTION | (writable ? WRITABLE | ANY_FEATURES : 0);
        check(library.ext2fs_open("volume", flags, 0, 0, device.manager(), holder));
        this.fs = holder.getPointer(0);
        fs.putShort(BITMAP_TYPE, TREE_BITMAPS);
        this.superblock = new ExtSuperblock(
                MemoryIO.getInstance().newDirectByteBuffer(fs.getAddress(SUPERBLOCK), ExtSuperblock.OFFSET));
        this.hashSeed = fs.getPointer(SUPERBLOCK).slice(HASH_SEED_IN_SUPERBLOCK);
        this.blocks = device.beginCaching();
        this.scratch = allocate(Math.max(LONGEST_NAME, superblock.blockSize()));
    }

    /** Says what to install if the library is missing. */
    public static synchronized LibExt2fs load() throws UnsupportedException {
        LibExt2fs library = NativeLibraries.require(
                LibExt2fs.class,
                List.of(
                        "libext2fs.so.2",
                        "/opt/homebrew/opt/e2fsprogs/lib/libext2fs.dylib",
                        "/usr/local/opt/e2fsprogs/lib/libext2fs.dylib"),
                () -> new UnsupportedException("libext2fs is not installed", "install the package e2fsprogs"));
        library.initialize_ext2_error_table();
        return library;
    }

    public static Pointer allocate(int bytes) {
        return Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), bytes, true);
    }

    public LibExt2fs library() {
        return library;
    }

    /** What the library's functions take first. */
    public long fs() {
        return fs.address();
    }

    /** Room for a result that a function returns through a pointer. */
    public Pointer holder() {
        return holder;
    }

    public boolean isWritable() {
        return writable;
    }

    /** The library's own, which it keeps up to date. */
    public ExtSuperblock superblock() {
        return superblock;
    }

    public MetadataBlocks blocks() {
        return blocks;
    }

    public long blockBitmap() {
        return fs.getAddress(BLOCK_BITMAP);
    }

    public long inodeBitmap() {
        return fs.getAddress(INODE_BITMAP);
    }

    /** Takes the result of a call. Whatever the library objects to, and the volume did not cause, is damage. */
    public void check(long code) throws IOException {
        device.rethrow();
        if (code != 0) {
            throw new CorruptionException(library.error_message(code));
        }
    }

    /** The same for a call about one inode. */
    public void check(int inode, long code) throws IOException {
        device.rethrow();
        if (code != 0) {
            throw new CorruptionException(inode, library.error_message(code));
        }
    }

    public ExtInode inode(int number) throws IOException {
        ExtInode inode = new ExtInode(number, superblock);
        check(number, library.ext2fs_read_inode_full(fs(), number, scratch, superblock.inodeSize()));
        copyIn(scratch, inode);
        inode.validate();
        return inode;
    }

    public void store(ExtInode inode) throws IOException {
        copyOut(inode, scratch);
        check(inode.number(), library.ext2fs_write_inode_full(fs(), inode.number(), scratch, superblock.inodeSize()));
    }

    /** Puts an inode into native memory, where the library can work on it. */
    public void copyOut(ExtInode inode, Pointer memory) {
        memory.put(0, inode.array(), 0, inode.array().length);
    }

    public void copyIn(Pointer memory, ExtInode inode) {
        memory.get(0, inode.array(), 0, inode.array().length);
    }

    /** Verifies its checksum. */
    public byte[] readDirectoryBlock(int directory, long block) throws IOException {
        check(directory, library.ext2fs_read_dir_block4(fs(), block, scratch, 0, directory));
        byte[] content = new byte[superblock.blockSize()];
        scratch.get(0, content, 0, content.length);
        return content;
    }

    /** Sets its checksum. */
    public void writeDirectoryBlock(int directory, long block, byte[] content) throws IOException {
        scratch.put(0, content, 0, content.length);
        check(directory, library.ext2fs_write_dir_block4(fs(), block, scratch, 0, directory));
    }

    /** The hash by which a directory's index finds a name. It is unsigned, and its lowest bit is clear. */
    public long hashOf(String name, int version) throws IOException {
        scratch.put(0, name.getBytes(ISO_8859_1), 0, name.length());
        int variant = superblock.hashesUnsignedBytes() ? version + 3 : version;
        check(library.ext2fs_dirhash(variant, scratch, name.length(), hashSeed, holder, 0));
        // To Linux, the very last value means the end of a listing.
        return Math.min(Integer.toUnsignedLong(holder.getInt(0)), 0xffff_fffcL);
    }

    /** The checksum of metadata_csum, for a structure that the library does not keep. */
    public int checksumOf(byte[] bytes) {
        byte[] uuid = superblock.uuid();
        int seed = superblock.has(Feature.METADATA_CSUM_SEED)
                ? superblock.checksumSeed()
                : library.ext2fs_crc32c_le(-1, uuid, uuid.length);
        return library.ext2fs_crc32c_le(seed, bytes, bytes.length);
    }

    /** The library's group descriptors, to be read. */
    public ByteBuffer descriptors() throws CorruptionException {
        long length = (long) superblock.groups() * superblock.descriptorSize();
        if (length > Integer.MAX_VALUE || Integer.bitCount(superblock.descriptorSize()) != 1) {
            throw new CorruptionException("its group descriptors have an impossible size");
        }
        return MemoryIO.getInstance()
                .newDirectByteBuffer(fs.getAddress(DESCRIPTORS), (int) length)
                .order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Adds one block of the library's group descriptors to the running transaction. */
    public void storeDescriptors(int index) {
        byte[] content =
                blocks.overwrite(library.ext2fs_descriptor_block_loc2(fs(), superblock.firstDataBlock(), index));
        fs.getPointer(DESCRIPTORS).get((long) index * content.length, content, 0, content.length);
    }

    /** Adds the library's superblock to the running transaction, if it has changed. */
    public void storeSuperblock() throws IOException {
        byte[] content = withChecksum(superblock);
        long block = ExtSuperblock.OFFSET / superblock.blockSize();
        int offset = ExtSuperblock.OFFSET % superblock.blockSize();
        if (!Arrays.equals(content, 0, content.length, blocks.read(block), offset, offset + content.length)) {
            System.arraycopy(content, 0, blocks.modify(block), offset, content.length);
        }
    }

    /** Writes a superblock to its place, outside any transaction, and syncs. */
    public void writeSuperblockNow(ExtSuperblock content) throws IOException {
        content.setWriteTime(superblock.now());
        blocks.forget(ExtSuperblock.OFFSET / superblock.blockSize());
        volume.write(ExtSuperblock.OFFSET, ByteBuffer.wrap(withChecksum(content)));
        volume.sync();
    }

    /** Makes a function pointer that lives as long as this filsys. */
    public <T> Pointer callback(Class<T> type, T callback) {
        return device.callback(type, callback);
    }

    /** Runs the body of a callback. The next {@link #check} throws what that has thrown. */
    public void guarded(IORunnable body) {
        device.guarded(body);
    }

    @Override
    public void close() {
        try {
            library.ext2fs_free(fs());
        } finally {
            Reference.reachabilityFence(device);
        }
    }

    private byte[] withChecksum(ExtSuperblock content) throws IOException {
        byte[] bytes = content.toBytes();
        check(library.ext2fs_superblock_csum_set(fs(), bytes));
        return bytes;
    }
}
