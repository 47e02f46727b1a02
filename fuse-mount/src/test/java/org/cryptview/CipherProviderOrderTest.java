package org.cryptview;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class CipherProviderOrderTest {
    @Test
    void passesThoseWithoutCiphers() {
        assertThat(CipherProviderOrder.reordered(List.of("SUN", "SunRsaSign", "SunEC", "SunJSSE", "SunJCE", "SunJGSS")))
                .containsExactly("SUN", "SunJCE", "SunRsaSign", "SunEC", "SunJSSE", "SunJGSS");
    }

    @Test
    void staysBehindOneThatTheSystemChose() {
        assertThat(CipherProviderOrder.reordered(List.of("SUN", "SunEC", "SunPKCS11 fips.cfg", "SunJSSE", "SunJCE")))
                .containsExactly("SUN", "SunEC", "SunPKCS11 fips.cfg", "SunJCE", "SunJSSE");
    }

    @Test
    void isNotAddedWhereItWasTakenOut() {
        assertThat(CipherProviderOrder.reordered(List.of("SUN", "SunEC"))).containsExactly("SUN", "SunEC");
    }
}
