/** macOS. */
@org.jspecify.annotations.NullMarked
package org.cryptview.os.macos;
