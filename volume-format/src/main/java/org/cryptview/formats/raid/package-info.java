/** Members of Linux software RAID arrays, which are named but not assembled. */
@NullMarked
package org.cryptview.formats.raid;

import org.jspecify.annotations.NullMarked;
