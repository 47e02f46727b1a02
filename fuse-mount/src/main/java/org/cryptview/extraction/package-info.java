/** Copying files out of ext2, ext3 and ext4, through libext2fs and without a mount. */
@NullMarked
package org.cryptview.extraction;

import org.jspecify.annotations.NullMarked;
