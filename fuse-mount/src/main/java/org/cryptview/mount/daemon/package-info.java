/** Starts the process that serves a mount, and is that process. */
@NullMarked
package org.cryptview.mount.daemon;

import org.jspecify.annotations.NullMarked;
