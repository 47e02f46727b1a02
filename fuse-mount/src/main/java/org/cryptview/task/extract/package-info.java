/** Copies files out of a volume without mounting it. */
@NullMarked
package org.cryptview.task.extract;

import org.jspecify.annotations.NullMarked;
