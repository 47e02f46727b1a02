/** dm-integrity's format: sectors with a tag each, and the journal through which the two change together. */
@NullMarked
package org.cryptview.integrity;

import org.jspecify.annotations.NullMarked;
