/** Reads every sector of a volume with integrity protection. */
@NullMarked
package org.cryptview.task.verify;

import org.jspecify.annotations.NullMarked;
