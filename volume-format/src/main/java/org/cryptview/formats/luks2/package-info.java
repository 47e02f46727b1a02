/** LUKS2, as in its On-Disk Format Specification and as cryptsetup has it. */
@NullMarked
package org.cryptview.formats.luks2;

import org.jspecify.annotations.NullMarked;
