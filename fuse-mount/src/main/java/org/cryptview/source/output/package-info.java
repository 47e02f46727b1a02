/** Files and disks that a command writes its result to. */
@NullMarked
package org.cryptview.source.output;

import org.jspecify.annotations.NullMarked;
