/** Where the encrypted bytes are: a file, a device, or a slice of either. */
@NullMarked
package org.cryptview.storage;

import org.jspecify.annotations.NullMarked;
