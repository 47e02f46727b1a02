/** Reads the structures of FAT, for create and extract. */
@NullMarked
package org.cryptview.task.fat;

import org.jspecify.annotations.NullMarked;
