/** Programs that make the figures in the docs. */
@NullMarked
package org.cryptview.tools;

import org.jspecify.annotations.NullMarked;
