/** The Key Backup XML of IEEE P1619/D5, section 6, which holds all it takes to open a volume without a header. */
@NullMarked
package org.cryptview.backup;

import org.jspecify.annotations.NullMarked;
