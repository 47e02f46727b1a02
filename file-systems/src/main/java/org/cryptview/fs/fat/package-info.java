/** FAT12, FAT16 and FAT32: their boot sector, and their short and long names. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.fat;
