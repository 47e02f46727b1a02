/** libgcrypt and libargon2, where they are installed and faster. */
@org.jspecify.annotations.NullMarked
package org.cryptview.os.accelerator;
