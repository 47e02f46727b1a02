/** BitLocker. */
@NullMarked
package org.cryptview.format.bitlocker;

import org.jspecify.annotations.NullMarked;
