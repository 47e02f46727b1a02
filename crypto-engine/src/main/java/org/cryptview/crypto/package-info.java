/** Secrets and hashes, which both the sector ciphers and key derivation build on. */
@NullMarked
package org.cryptview.crypto;

import org.jspecify.annotations.NullMarked;
