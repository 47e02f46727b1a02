/** The life of the process that serves a mount, and how commands find and end it. */
@NullMarked
package org.cryptview.daemon;

import org.jspecify.annotations.NullMarked;
