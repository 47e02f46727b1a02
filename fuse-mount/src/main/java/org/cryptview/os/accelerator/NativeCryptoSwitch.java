package org.cryptview.os.accelerator;

import static java.util.Objects.requireNonNullElse;

import java.util.List;

/** The switch that leaves all cryptography to Java. */
final class NativeCryptoSwitch {
    private NativeCryptoSwitch() {}

    static boolean isAllowed() {
        return List.of("", "0").contains(requireNonNullElse(System.getenv("CRYPTVIEW_NO_NATIVE_CRYPTO"), ""));
    }
}
