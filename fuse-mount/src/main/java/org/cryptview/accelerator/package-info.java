/** Native libraries that do some of the engine's work faster. Each is optional, and loaded when first needed. */
@NullMarked
package org.cryptview.accelerator;

import org.jspecify.annotations.NullMarked;
