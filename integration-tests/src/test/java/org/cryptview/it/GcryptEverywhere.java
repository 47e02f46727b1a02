package org.cryptview.it;

import org.cryptview.accelerator.Gcrypt;
import org.cryptview.accelerator.Witness;

/** What the engine's own tests find, and use, when they run in this module. */
public final class GcryptEverywhere extends Witness {
    public GcryptEverywhere() {
        super(Gcrypt.everywhere());
    }
}
