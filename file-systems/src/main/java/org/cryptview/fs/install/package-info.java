/** An installed Linux as one tree: its root, and what its fstab mounts on that. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.install;
