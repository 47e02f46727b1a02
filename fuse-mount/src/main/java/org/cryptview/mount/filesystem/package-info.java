/** The loop device and the file system above a mount. */
@NullMarked
package org.cryptview.mount.filesystem;

import org.jspecify.annotations.NullMarked;
