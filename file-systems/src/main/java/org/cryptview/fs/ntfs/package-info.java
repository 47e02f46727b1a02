/** Our own driver for NTFS, which only reads. libyal's description of the format has the structures; all is little-endian. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.ntfs;
