package org.cryptview.crypto;

import java.util.ServiceLoader;

/** The integration tests run this module's tests again, with the program's native code. */
public final class UnderTest {
    public static final Accelerator ACCELERATOR =
            ServiceLoader.load(Accelerator.class).findFirst().orElse(Accelerator.NONE);

    private UnderTest() {}
}
