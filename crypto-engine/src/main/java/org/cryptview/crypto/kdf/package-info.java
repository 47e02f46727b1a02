/** From a passphrase to a key. */
@NullMarked
package org.cryptview.crypto.kdf;

import org.jspecify.annotations.NullMarked;
