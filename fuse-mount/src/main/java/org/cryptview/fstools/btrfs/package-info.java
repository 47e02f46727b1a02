/** Btrfs, with btrfs-progs. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools.btrfs;
