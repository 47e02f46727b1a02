/** Starts the process that serves a mount, and is that process. */
@org.jspecify.annotations.NullMarked
package org.cryptview.mount.daemon;
