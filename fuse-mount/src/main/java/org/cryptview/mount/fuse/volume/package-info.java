/** The FUSE server that shows a volume as the one file volume.img, through libfuse and the structures of jnr-fuse. */
@org.jspecify.annotations.NullMarked
package org.cryptview.mount.fuse.volume;
