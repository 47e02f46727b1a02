/** Shows a volume as one file, through libfuse. */
@org.jspecify.annotations.NullMarked
package org.cryptview.mount.fuse;
