/** Btrfs, as far as its state goes. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.btrfs;
