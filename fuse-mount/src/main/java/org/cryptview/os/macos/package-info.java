/** macOS. */
@NullMarked
package org.cryptview.os.macos;

import org.jspecify.annotations.NullMarked;
