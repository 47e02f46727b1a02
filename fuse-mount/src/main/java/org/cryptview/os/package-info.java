/** What Linux and macOS each do in their own way. */
@NullMarked
package org.cryptview.os;

import org.jspecify.annotations.NullMarked;
