/** Where a container's bytes come from: a file, a disk, an image of one, or a server. */
@NullMarked
package org.cryptview.source;

import org.jspecify.annotations.NullMarked;
