/** Plain dm-crypt volumes, which have no header. */
@NullMarked
package org.cryptview.formats.plain;

import org.jspecify.annotations.NullMarked;
