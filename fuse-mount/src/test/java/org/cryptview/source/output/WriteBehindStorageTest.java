package org.cryptview.source.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.junit.jupiter.api.Test;

class WriteBehindStorageTest {
    private static final int SIZE = 8 << 20;

    @Test
    void readsAndSyncsSeeAllEarlierWritesInTheirOrder() throws IOException {
        byte[] disk = new byte[SIZE];
        byte[] expected = new byte[SIZE];
        Storage storage = new WriteBehindStorage(new MemoryStorage(disk));
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0, next = 0; round < 400; round++) {
            byte[] bytes = new byte[random.nextInt(random.nextInt(20) == 0 ? 1_200_000 : 300_000)];
            Arrays.fill(bytes, (byte) round);
            int position =
                    next + bytes.length > SIZE || random.nextInt(5) == 0 ? random.nextInt(SIZE - bytes.length) : next;
            storage.write(position, ByteBuffer.wrap(bytes));
            System.arraycopy(bytes, 0, expected, position, bytes.length);
            next = position + bytes.length;
            if (round % 17 == 0) {
                assertThat(storage.read(position, bytes.length)).isEqualTo(ByteBuffer.wrap(bytes));
            }
        }
        storage.sync();
        assertThat(Arrays.mismatch(disk, expected)).isEqualTo(-1);
    }

    /** A commit record that followed lost data would make a file of noise. */
    @Test
    void afterAFailureNothingMoreIsWritten() throws IOException {
        byte[] disk = new byte[SIZE];
        Storage storage = new WriteBehindStorage(new ForwardingStorage(new MemoryStorage(disk)) {
            @Override
            public void write(long position, ByteBuffer source) throws IOException {
                if (position > 0) {
                    throw new StorageFullException("No space left on device", null);
                }
                super.write(position, source);
            }
        });
        storage.write(1 << 20, ByteBuffer.allocate(1 << 20));
        assertThatThrownBy(() -> storage.write(0, UTF_8.encode("commit"))).isInstanceOf(StorageFullException.class);
        assertThatThrownBy(storage::sync).isInstanceOf(StorageFullException.class);
        assertThat(disk[0]).isZero();
    }
}
