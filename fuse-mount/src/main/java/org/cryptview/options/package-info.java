/** The groups of options that commands share, each with the code that acts on it. */
@NullMarked
package org.cryptview.options;

import org.jspecify.annotations.NullMarked;
