/** From what the user has typed to an unlocked container, in any format. Each format has a package below. */
@NullMarked
package org.cryptview.format;

import org.jspecify.annotations.NullMarked;
