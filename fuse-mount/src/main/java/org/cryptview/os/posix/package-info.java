/** What every Unix has: the C library, files, and other programs. */
@org.jspecify.annotations.NullMarked
package org.cryptview.os.posix;
