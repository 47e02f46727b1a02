/** Starting a daemon, and serving a mount in it. */
@NullMarked
package org.cryptview.daemon;

import org.jspecify.annotations.NullMarked;
