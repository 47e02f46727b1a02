/** Grows a container and its file system. */
@org.jspecify.annotations.NullMarked
package org.cryptview.task.resize;
