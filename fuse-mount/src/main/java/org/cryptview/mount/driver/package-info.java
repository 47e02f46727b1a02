/** The loop device above volume.img, and the driver that runs on that: the kernel's, a program, or our own. */
@org.jspecify.annotations.NullMarked
package org.cryptview.mount.driver;
