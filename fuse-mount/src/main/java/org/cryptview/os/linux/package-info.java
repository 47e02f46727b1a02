/** Linux. */
@NullMarked
package org.cryptview.os.linux;

import org.jspecify.annotations.NullMarked;
