/** BitLocker. */
@org.jspecify.annotations.NullMarked
package org.cryptview.format.bitlocker;
