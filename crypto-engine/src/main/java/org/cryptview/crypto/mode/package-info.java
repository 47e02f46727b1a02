/** Modes of operation, which take batches of sectors through a block cipher. Not exported. */
@NullMarked
package org.cryptview.crypto.mode;

import org.jspecify.annotations.NullMarked;
