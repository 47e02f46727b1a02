/** Block ciphers from the JDK and BouncyCastle, behind one interface. Not exported. */
@NullMarked
package org.cryptview.crypto.block;

import org.jspecify.annotations.NullMarked;
