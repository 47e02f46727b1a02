/** ext2, ext3 and ext4, with e2fsprogs and fuse2fs. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools.ext4;
