/** From what the user has typed to an unlocked container, in any format. Each format has a package below. */
@org.jspecify.annotations.NullMarked
package org.cryptview.encryption;
