package org.cryptview.it;

import org.cryptview.os.accelerator.AcceleratorUseRecorder;
import org.cryptview.os.accelerator.GcryptAccelerator;

/** What the engine's own tests find, and use, when they run in this module. */
public final class GcryptEverywhere extends AcceleratorUseRecorder {
    public GcryptEverywhere() {
        super(GcryptAccelerator.everywhere());
    }
}
