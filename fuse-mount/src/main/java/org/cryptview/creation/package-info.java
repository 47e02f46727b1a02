/** Making containers. */
@NullMarked
package org.cryptview.creation;

import org.jspecify.annotations.NullMarked;
