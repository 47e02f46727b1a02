/** Talking to the user: the standard streams, prompts and progress. */
@NullMarked
package org.cryptview.terminal;

import org.jspecify.annotations.NullMarked;
