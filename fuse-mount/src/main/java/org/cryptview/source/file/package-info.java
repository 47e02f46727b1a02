/** Raw files and disks, whole or split. */
@NullMarked
package org.cryptview.source.file;

import org.jspecify.annotations.NullMarked;
