/** Tables that the engine shares with the library of formats, and with nobody else. */
@NullMarked
package org.cryptview.crypto.catalog;

import org.jspecify.annotations.NullMarked;
