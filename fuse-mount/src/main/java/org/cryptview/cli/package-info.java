/** The commands, one class each. */
@NullMarked
package org.cryptview.cli;

import org.jspecify.annotations.NullMarked;
