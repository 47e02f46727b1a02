/** Windows' three kinds of compression for files. MS-XCA defines LZNT1 and XPRESS, and MS-PATCH has LZX. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.ntfs.compression;
