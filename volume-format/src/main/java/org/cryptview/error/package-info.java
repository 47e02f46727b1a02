/** The few ways in which opening or changing a container fails, beyond plain I/O errors. */
@NullMarked
package org.cryptview.error;

import org.jspecify.annotations.NullMarked;
