/** Directories, with and without a hash tree. libext2fs reads, writes and checksums their blocks, and hashes the names. The rest is
 * our own: it searches a whole directory for each name, never starts a tree, and grows one with ext2fs_fallocate. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.ext4.directory;
