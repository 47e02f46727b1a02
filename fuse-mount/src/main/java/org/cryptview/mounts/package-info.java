/** Finding mounts in the system's table, and ending them. */
@NullMarked
package org.cryptview.mounts;

import org.jspecify.annotations.NullMarked;
