/** The C library, and what POSIX has that Java lacks: descriptors, error numbers, owners, and paths as bytes. */
@org.jspecify.annotations.NullMarked
package org.cryptview.os.posix;
