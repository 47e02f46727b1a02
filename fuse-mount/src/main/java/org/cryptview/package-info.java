/** The program's entry point. */
@NullMarked
package org.cryptview;

import org.jspecify.annotations.NullMarked;
