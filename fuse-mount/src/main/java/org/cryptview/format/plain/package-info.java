/** Volumes without a header: plain dm-crypt, and IEEE P1619 with its key backups. */
@NullMarked
package org.cryptview.format.plain;

import org.jspecify.annotations.NullMarked;
