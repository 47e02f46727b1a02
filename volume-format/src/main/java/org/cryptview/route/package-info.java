/** The way from a disk to a plaintext volume: through its parts, the container, and the parts within that. */
@NullMarked
package org.cryptview.route;

import org.jspecify.annotations.NullMarked;
