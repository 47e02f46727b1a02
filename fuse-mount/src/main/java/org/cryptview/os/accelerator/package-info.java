/** libgcrypt and libargon2, where they are installed and faster. */
@NullMarked
package org.cryptview.os.accelerator;

import org.jspecify.annotations.NullMarked;
