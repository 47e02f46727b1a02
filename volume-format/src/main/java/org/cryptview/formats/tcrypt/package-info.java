/** VeraCrypt and TrueCrypt volumes, by the "VeraCrypt Volume Format Specification". */
@NullMarked
package org.cryptview.formats.tcrypt;

import org.jspecify.annotations.NullMarked;
