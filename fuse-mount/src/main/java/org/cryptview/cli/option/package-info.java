/** The groups of options that commands share. They only yield values. */
@NullMarked
package org.cryptview.cli.option;

import org.jspecify.annotations.NullMarked;
