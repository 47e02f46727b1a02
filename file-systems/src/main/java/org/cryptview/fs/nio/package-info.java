/** A Vfs as a file system of java.nio.file. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.nio;
