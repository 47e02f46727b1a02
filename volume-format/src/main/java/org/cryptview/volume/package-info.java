/** The plaintext view. Every format describes itself as a layout of regions, and one class serves them all. */
@NullMarked
package org.cryptview.volume;

import org.jspecify.annotations.NullMarked;
