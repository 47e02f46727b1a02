/** The FUSE server that shows the files of a file system. It reads and answers the requests of the kernel by itself. */
@org.jspecify.annotations.NullMarked
package org.cryptview.mount.fuse.files;
