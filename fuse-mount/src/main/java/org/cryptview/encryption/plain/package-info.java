/** Volumes without a header: plain dm-crypt, and IEEE P1619 with its key backups. */
@org.jspecify.annotations.NullMarked
package org.cryptview.encryption.plain;
