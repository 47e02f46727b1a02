/** Makes a container, empty or from an image or a folder. */
@NullMarked
package org.cryptview.task.create;

import org.jspecify.annotations.NullMarked;
