package org.cryptview.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class SecretTest {
    @Test
    void closingZeroesTheBytesAndForbidsUse() {
        byte[] bytes = {1, 2, 3};
        Secret secret = Secret.adopt(bytes);
        Secret copy = secret.copy();

        secret.close();

        assertThat(bytes).containsOnly(0);
        assertThatThrownBy(secret::bytes).isInstanceOf(IllegalStateException.class);
        assertThat(copy.bytes()).containsExactly(1, 2, 3);
    }
}
