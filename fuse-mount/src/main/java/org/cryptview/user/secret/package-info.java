/** Reads passphrases and key files, and tries them. */
@NullMarked
package org.cryptview.user.secret;

import org.jspecify.annotations.NullMarked;
