/** Reads passphrases and key files, and tries them. */
@org.jspecify.annotations.NullMarked
package org.cryptview.user.secret;
