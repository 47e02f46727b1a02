/** VeraCrypt and TrueCrypt. */
@NullMarked
package org.cryptview.format.veracrypt;

import org.jspecify.annotations.NullMarked;
