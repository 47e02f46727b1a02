/** How results and failures are put into words. */
@NullMarked
package org.cryptview.report;

import org.jspecify.annotations.NullMarked;
