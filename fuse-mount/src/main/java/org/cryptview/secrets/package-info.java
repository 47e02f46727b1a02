/** Reading secrets, and trying them on a container. */
@NullMarked
package org.cryptview.secrets;

import org.jspecify.annotations.NullMarked;
