/** XFS, with xfsprogs. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools.xfs;
