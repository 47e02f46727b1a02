package org.cryptview.crypto.sector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SectorCipherTest {
    @Test
    void refusesPartOfASector() {
        SectorCipher cipher = Ciphers.keyed("aes-xts-plain64", 512, Ciphers.key(32));
        assertThatThrownBy(() -> Ciphers.encrypt(cipher, 0, new byte[513])).hasMessageContaining("whole sectors");
    }

    @Test
    void failsOnceClosed() {
        SectorCipher cipher = Ciphers.keyed("aes-xts-plain64", 512, Ciphers.key(32));
        cipher.close();
        assertThatThrownBy(() -> Ciphers.encrypt(cipher, 0, new byte[512])).hasMessage("the cipher is closed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"aes-xts-plain64", "aes-lrw-benbi", "aes-cbc-essiv:sha256", "aes-cbc-elephant"})
    void allocatesNothingPerSector(String spec) {
        int sectors = 4096;
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        ByteBuffer data = ByteBuffer.allocateDirect(sectors * 512);
        SectorCipher cipher = Ciphers.keyed(spec, 512, Ciphers.key(32));
        // The JVM allocates now and then while it links and compiles; an allocation per sector shows in every round.
        long allocated = Long.MAX_VALUE;
        for (int round = 0; round < 8; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            cipher.encrypt(0, data, data);
            cipher.decrypt(0, data, data);
            allocated = Math.min(allocated, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(allocated).isLessThan(sectors);
    }
}
