/** LUKS1 and LUKS2, with integrity protection too. */
@org.jspecify.annotations.NullMarked
package org.cryptview.encryption.luks;
