/** What the program needs from any Unix: other programs, C functions, locks and kinds of file. */
@NullMarked
package org.cryptview.system;

import org.jspecify.annotations.NullMarked;
