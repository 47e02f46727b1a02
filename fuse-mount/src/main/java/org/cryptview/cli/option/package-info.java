/** The groups of options that commands share. They only yield values. */
@org.jspecify.annotations.NullMarked
package org.cryptview.cli.option;
