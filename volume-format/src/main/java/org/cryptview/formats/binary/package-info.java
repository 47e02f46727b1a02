/** What the binary structures of several formats have in common. */
@NullMarked
package org.cryptview.formats.binary;

import org.jspecify.annotations.NullMarked;
