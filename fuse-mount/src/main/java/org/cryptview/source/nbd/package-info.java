/** Exports of NBD servers. */
@org.jspecify.annotations.NullMarked
package org.cryptview.source.nbd;
