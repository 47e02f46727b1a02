/** e2fsprogs' libext2fs, the structures that it keeps, and the device through which it reaches a volume. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.ext4.library;
