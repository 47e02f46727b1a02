/** Raw files and disks, whole or split. */
@org.jspecify.annotations.NullMarked
package org.cryptview.source.file;
