/** Where results go: outputs that appear only when whole, and the threads that fill them. */
@NullMarked
package org.cryptview.output;

import org.jspecify.annotations.NullMarked;
