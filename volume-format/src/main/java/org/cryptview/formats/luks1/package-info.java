/** LUKS1, as in its On-Disk Format Specification 1.2.3. */
@NullMarked
package org.cryptview.formats.luks1;

import org.jspecify.annotations.NullMarked;
