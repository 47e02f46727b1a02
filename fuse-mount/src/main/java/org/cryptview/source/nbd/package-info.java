/** Exports of NBD servers. */
@NullMarked
package org.cryptview.source.nbd;

import org.jspecify.annotations.NullMarked;
