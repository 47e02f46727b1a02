/** The names of files on Windows' disks. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.windows;
