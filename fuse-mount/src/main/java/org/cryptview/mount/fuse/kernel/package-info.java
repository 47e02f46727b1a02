/** What both FUSE servers share: the connection to the kernel, its messages, and the threads that answer them. */
@org.jspecify.annotations.NullMarked
package org.cryptview.mount.fuse.kernel;
