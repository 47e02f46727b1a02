/** The files in a container, as a {@link java.nio.file.FileSystem}. */
@org.jspecify.annotations.NullMarked
package org.cryptview.files;
