/** The commands, one class each, and their help. */
@org.jspecify.annotations.NullMarked
package org.cryptview.cli;
