/** Raw files and disks. */
@org.jspecify.annotations.NullMarked
package org.cryptview.source.file;
