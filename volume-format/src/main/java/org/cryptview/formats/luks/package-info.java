/** What LUKS1 and LUKS2 share: key slots, their material, and the way from a passphrase to the volume key. */
@NullMarked
package org.cryptview.formats.luks;

import org.jspecify.annotations.NullMarked;
