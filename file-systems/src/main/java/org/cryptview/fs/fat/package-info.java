/** Reads the structures of FAT, for create and extract. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.fat;
