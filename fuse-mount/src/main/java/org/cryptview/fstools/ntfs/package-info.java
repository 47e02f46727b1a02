/** NTFS, with ntfs-3g and its programs. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools.ntfs;
