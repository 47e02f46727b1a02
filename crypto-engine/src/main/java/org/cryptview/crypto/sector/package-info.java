/** Sector ciphers, each put together from a block cipher, a chaining mode and an IV rule. */
@NullMarked
package org.cryptview.crypto.sector;

import org.jspecify.annotations.NullMarked;
