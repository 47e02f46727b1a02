/** Virtual machines' disk images, read through qemu-nbd. */
@org.jspecify.annotations.NullMarked
package org.cryptview.source.image;
