/** Grows a container and its file system. */
@NullMarked
package org.cryptview.task.resize;

import org.jspecify.annotations.NullMarked;
