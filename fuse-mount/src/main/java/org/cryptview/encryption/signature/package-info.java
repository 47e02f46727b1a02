/** What LUKS and BitLocker share: a signature, and a header that is read without a secret. */
@org.jspecify.annotations.NullMarked
package org.cryptview.encryption.signature;
