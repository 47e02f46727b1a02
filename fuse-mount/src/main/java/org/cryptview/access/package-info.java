/** From a name and some options to a container that is found, unlocked and ready to serve. */
@NullMarked
package org.cryptview.access;

import org.jspecify.annotations.NullMarked;
