/** Shows a volume as one file, through libfuse. */
@NullMarked
package org.cryptview.mount.fuse;

import org.jspecify.annotations.NullMarked;
