/** What every Unix has: the C library, files, and other programs. */
@NullMarked
package org.cryptview.os.posix;

import org.jspecify.annotations.NullMarked;
