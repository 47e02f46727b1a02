/** Prompts, progress bars and notices on the terminal. */
@NullMarked
package org.cryptview.cli.terminal;

import org.jspecify.annotations.NullMarked;
