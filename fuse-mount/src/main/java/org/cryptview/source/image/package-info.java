/** Virtual machines' disk images, read through qemu-nbd. */
@NullMarked
package org.cryptview.source.image;

import org.jspecify.annotations.NullMarked;
