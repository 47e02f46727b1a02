/** LUKS1 and LUKS2, with integrity protection too. */
@NullMarked
package org.cryptview.format.luks;

import org.jspecify.annotations.NullMarked;
