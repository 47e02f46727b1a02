/** The operations of a file system, and the values that they take. FUSE, create and extract know no more of ext4 than this. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.tree;
