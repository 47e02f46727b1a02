/** exFAT: its boot sector, its bitmap, its up-case table and its sets of directory entries. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.exfat;
