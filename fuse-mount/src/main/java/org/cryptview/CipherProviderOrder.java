package org.cryptview;

import java.security.Security;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The JDK sets its providers up in order until one has AES. Those for RSA, elliptic curves and TLS come before that. */
final class CipherProviderOrder {
    private static final String PROPERTY = "security.provider.";
    private static final List<String> WITHOUT_CIPHERS = List.of("SunRsaSign", "SunEC", "SunJSSE");

    private CipherProviderOrder() {}

    /** Spares setting those up, if nothing has used a provider yet. */
    static void moveAhead() {
        List<String> names = new ArrayList<>();
        for (String name; (name = Security.getProperty(PROPERTY + (names.size() + 1))) != null; ) {
            names.add(name);
        }
        int number = 1;
        for (String name : reordered(names)) {
            Security.setProperty(PROPERTY + number++, name);
        }
    }

    /** Any other provider, such as one for FIPS, stays in front. */
    static List<String> reordered(List<String> names) {
        List<String> order = new ArrayList<>(names);
        for (int at = order.indexOf("SunJCE"); at > 0 && WITHOUT_CIPHERS.contains(order.get(at - 1)); at--) {
            Collections.swap(order, at, at - 1);
        }
        return order;
    }
}
