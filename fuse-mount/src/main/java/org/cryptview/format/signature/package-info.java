/** What LUKS and BitLocker share: a signature, and a header that is read without a secret. */
@NullMarked
package org.cryptview.format.signature;

import org.jspecify.annotations.NullMarked;
