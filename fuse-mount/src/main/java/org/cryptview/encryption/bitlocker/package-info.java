/** BitLocker. */
@org.jspecify.annotations.NullMarked
package org.cryptview.encryption.bitlocker;
