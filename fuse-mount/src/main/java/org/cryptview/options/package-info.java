/** The options that commands share. Each class declares some, and turns them into a value. */
@NullMarked
package org.cryptview.options;

import org.jspecify.annotations.NullMarked;
