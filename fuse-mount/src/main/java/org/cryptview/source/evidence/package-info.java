/** E01 evidence files, read through libewf. */
@NullMarked
package org.cryptview.source.evidence;

import org.jspecify.annotations.NullMarked;
