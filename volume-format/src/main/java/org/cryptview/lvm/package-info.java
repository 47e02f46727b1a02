/** The logical volumes of LVM2, as far as one physical volume holds them. Its metadata is only ever read. */
@NullMarked
package org.cryptview.lvm;

import org.jspecify.annotations.NullMarked;
