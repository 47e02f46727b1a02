/** Which blocks and inodes are free. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.ext4.space;
