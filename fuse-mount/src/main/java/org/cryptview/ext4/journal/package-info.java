/** How a transaction reaches the disk: through ext4's journal, jbd2, which libext2fs does not write. */
@org.jspecify.annotations.NullMarked
package org.cryptview.ext4.journal;
