/** Facts as tables for people, and as JSON for programs. */
@NullMarked
package org.cryptview.cli.report;

import org.jspecify.annotations.NullMarked;
