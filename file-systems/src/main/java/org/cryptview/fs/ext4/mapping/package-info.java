/** Which blocks of the volume a file has: extent trees, and the indirect blocks of ext2 and ext3. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.ext4.mapping;
