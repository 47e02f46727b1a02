/** Our own driver for FAT12, FAT16 and FAT32, which only reads. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.fat;
