/** Finds mounts in the system's mount table, and ends them. */
@NullMarked
package org.cryptview.mount.table;

import org.jspecify.annotations.NullMarked;
