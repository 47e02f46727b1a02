/** Finding the names and the clusters of files in FAT12, FAT16 and FAT32. */
@NullMarked
package org.cryptview.fat;

import org.jspecify.annotations.NullMarked;
