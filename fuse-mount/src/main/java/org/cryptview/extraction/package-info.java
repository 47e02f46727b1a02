/** Copying files out of FAT, and through libext2fs out of ext2, ext3 and ext4, without a mount. */
@NullMarked
package org.cryptview.extraction;

import org.jspecify.annotations.NullMarked;
