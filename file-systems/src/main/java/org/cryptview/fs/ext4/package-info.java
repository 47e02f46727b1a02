/** Our own driver for ext2, ext3 and ext4. {@link org.cryptview.fs.ext4.Ext4Type} opens one. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.ext4;
