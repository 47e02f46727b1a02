/** The commands, one class each, and their help. */
@NullMarked
package org.cryptview.cli;

import org.jspecify.annotations.NullMarked;
