/** Programs that the scripts run: for the benchmarks, the picture of the modes, and the man pages. */
@NullMarked
package org.cryptview.tools;

import org.jspecify.annotations.NullMarked;
