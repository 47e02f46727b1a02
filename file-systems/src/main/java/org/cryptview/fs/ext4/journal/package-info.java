/** How a transaction reaches the disk, and is replayed after a crash: ext4's journal, jbd2, which libext2fs leaves alone. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.ext4.journal;
