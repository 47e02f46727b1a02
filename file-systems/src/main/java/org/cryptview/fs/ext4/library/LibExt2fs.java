package org.cryptview.fs.ext4.library;

import jnr.ffi.Pointer;
import jnr.ffi.annotations.Delegate;
import jnr.ffi.annotations.In;
import jnr.ffi.annotations.Out;
import jnr.ffi.types.size_t;

/**
 * The parts of libext2fs that we use, all of which version 1.46.5 has. A result of type long is 0 or the code of an error,
 * unless the function's name says that it is a place or a count. The library is not thread-safe.
 */
public interface LibExt2fs {
    /** The members of struct_io_manager, through which the library reaches its device. */
    interface Open {
        @Delegate
        long open(long name, int flags, Pointer channelHolder);
    }

    /** The same for {@code close} and {@code flush}. */
    interface Act {
        @Delegate
        long act(long channel);
    }

    /** The same for {@code set_blksize}. */
    interface SetBlockSize {
        @Delegate
        long set(long channel, int size);
    }

    /** The same for {@code read_blk64} and {@code write_blk64}. A negative count is in bytes. */
    interface Transfer {
        @Delegate
        long transfer(long channel, long block, int count, long data);
    }

    /** Is told of each block that the library has taken (1) or freed (-1) by itself. */
    interface BlockUse {
        @Delegate
        void changed(long fs, long block, int use);
    }

    /** Is shown each extended attribute. */
    interface VisitAttribute {
        @Delegate
        int visit(Pointer name, long value, @size_t long length, long userData);
    }

    void initialize_ext2_error_table();

    String error_message(long code);

    long ext2fs_free_mem(Pointer holder);

    long ext2fs_open(String name, int flags, int superblock, int blockSize, Pointer manager, Pointer holder);

    void ext2fs_free(long fs);

    long ext2fs_superblock_csum_set(long fs, byte[] superblock);

    int ext2fs_crc32c_le(int seed, @In byte[] bytes, @size_t long length);

    /* Inodes */

    long ext2fs_read_inode_full(long fs, int number, Pointer inode, int size);

    long ext2fs_write_inode_full(long fs, int number, Pointer inode, int size);

    long ext2fs_flush_icache(long fs);

    long ext2fs_new_inode(long fs, int directory, int mode, long bitmap, Pointer holder);

    void ext2fs_inode_alloc_stats2(long fs, int number, int use, int isDirectory);

    /* Block groups */

    long ext2fs_check_desc(long fs);

    int ext2fs_group_desc_csum_verify(long fs, int group);

    void ext2fs_group_desc_csum_set(long fs, int group);

    long ext2fs_descriptor_block_loc2(long fs, long firstDataBlock, int index);

    long ext2fs_super_and_bgd_loc2(
            long fs,
            int group,
            @Out long[] superblock,
            @Out long[] descriptors,
            @Out long[] metaDescriptor,
            @Out int[] used);

    long ext2fs_block_bitmap_loc(long fs, int group);

    long ext2fs_inode_bitmap_loc(long fs, int group);

    long ext2fs_inode_table_loc(long fs, int group);

    int ext2fs_bg_flags_test(long fs, int group, short flags);

    int ext2fs_bg_free_blocks_count(long fs, int group);

    int ext2fs_bg_free_inodes_count(long fs, int group);

    int ext2fs_bg_itable_unused(long fs, int group);

    /* Bitmaps */

    long ext2fs_read_bitmaps(long fs);

    long ext2fs_find_first_zero_generic_bmap(long bitmap, long first, long last, Pointer holder);

    long ext2fs_find_first_set_generic_bmap(long bitmap, long first, long last, Pointer holder);

    long ext2fs_get_generic_bmap_range(long bitmap, long first, int count, byte[] bits);

    long ext2fs_block_bitmap_csum_set(long fs, int group, @In byte[] bits, int length);

    long ext2fs_inode_bitmap_csum_set(long fs, int group, @In byte[] bits, int length);

    void ext2fs_block_alloc_stats_range(long fs, long first, int count, int use);

    void ext2fs_set_block_alloc_stats_callback(long fs, Pointer blockUse, long previousHolder);

    /* Extents */

    long ext2fs_extent_open2(long fs, int number, Pointer inode, Pointer holder);

    void ext2fs_extent_free(long tree);

    long ext2fs_extent_goto(long tree, long block);

    long ext2fs_extent_get(long tree, int move, Pointer extent);

    long ext2fs_extent_insert(long tree, int flags, Pointer extent);

    long ext2fs_extent_replace(long tree, int flags, Pointer extent);

    long ext2fs_extent_delete(long tree, int flags);

    long ext2fs_extent_fix_parents(long tree);

    /* Directories */

    long ext2fs_read_dir_block4(long fs, long block, Pointer content, int flags, int directory);

    long ext2fs_write_dir_block4(long fs, long block, Pointer content, int flags, int directory);

    long ext2fs_dirhash(int version, Pointer name, int length, Pointer seed, Pointer hashHolder, long minorHolder);

    /* Extended attributes */

    long ext2fs_xattrs_open(long fs, int number, Pointer holder);

    long ext2fs_xattrs_read(long attributes);

    long ext2fs_xattrs_iterate(long attributes, Pointer visit, long userData);

    long ext2fs_xattr_get(long attributes, @In byte[] name, Pointer valueHolder, @Out long[] length);

    long ext2fs_xattr_set(long attributes, @In byte[] name, @In byte[] value, @size_t long length);

    long ext2fs_xattr_remove(long attributes, @In byte[] name);

    long ext2fs_xattrs_close(Pointer holder);

    long ext2fs_read_ext_attr3(long fs, long block, @Out byte[] content, int number);

    long ext2fs_ext_attr_block_csum_set(long fs, int number, long block, byte[] content);

    long ext2fs_free_ext_attr(long fs, int number, Pointer inode);
}
