/** Loads C libraries, for the drivers that need one and for the program. */
@org.jspecify.annotations.NullMarked
package org.cryptview.ffi;
