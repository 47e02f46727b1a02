/** SquashFS, with squashfuse. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools.squashfs;
