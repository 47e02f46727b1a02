/** The loop device and the file system above a mount. */
@org.jspecify.annotations.NullMarked
package org.cryptview.mount.filesystem;
