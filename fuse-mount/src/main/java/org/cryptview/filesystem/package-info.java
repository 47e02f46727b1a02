/** What stands above the plaintext file: a block device, and the file system with its driver. */
@NullMarked
package org.cryptview.filesystem;

import org.jspecify.annotations.NullMarked;
