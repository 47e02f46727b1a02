/** Prompts, progress bars and notices on the terminal. */
@org.jspecify.annotations.NullMarked
package org.cryptview.cli.terminal;
