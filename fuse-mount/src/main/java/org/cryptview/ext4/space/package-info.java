/** Which blocks and inodes are free. */
@org.jspecify.annotations.NullMarked
package org.cryptview.ext4.space;
