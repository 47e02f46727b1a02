package org.cryptview.mount.fuse.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Linux fails the mount if the reply is longer than its own struct fuse_init_out, with a header of 16 bytes. */
class InitReplyTest {
    @ParameterizedTest
    @CsvSource({"22, 40", "23, 80", "45, 80"})
    void theReplyIsAsLongAsTheKernelExpects(int kernelMinor, int length) {
        ByteBuffer reply = ByteBuffer.wrap(InitReply.amended(new byte[40], InitReply.ASYNC_DIO, kernelMinor))
                .order(ByteOrder.nativeOrder());
        assertThat(reply.capacity()).isEqualTo(length);
        assertThat(reply.getInt(0)).isEqualTo(length);
        assertThat(reply.getInt(28)).isEqualTo(1 << 15);
    }
}
