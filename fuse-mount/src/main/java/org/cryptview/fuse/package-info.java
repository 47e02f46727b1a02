/** The FUSE adapter: shows a volume as one file. */
@NullMarked
package org.cryptview.fuse;

import org.jspecify.annotations.NullMarked;
