package org.cryptview.growth;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;

class HeldWritesTest {
    private final MemoryStorage disk = new MemoryStorage(new byte[4096]);
    private final List<String> events = new ArrayList<>();
    private final HeldWrites held = new HeldWrites(
            new Storage() {
                @Override
                public long size() {
                    return disk.size();
                }

                @Override
                public void read(long position, ByteBuffer target) throws IOException {
                    disk.read(position, target);
                }

                @Override
                public void write(long position, ByteBuffer source) throws IOException {
                    if (source.hasRemaining()) {
                        events.add(position / 512 + "+" + source.remaining() / 512);
                    }
                    disk.write(position, source);
                }

                @Override
                public void sync() {
                    events.add("sync");
                }
            },
            3072);

    private void write(int sector, int count, int value) throws IOException {
        byte[] bytes = new byte[count * 512];
        Arrays.fill(bytes, (byte) value);
        held.write(sector * 512L, ByteBuffer.wrap(bytes));
    }

    @Test
    void theOldPartChangesOnlyAtTheEndAndItsLastWriteLast() throws IOException {
        write(0, 2, 1);
        write(4, 3, 2);
        write(0, 2, 3);
        write(7, 1, 4);
        ByteBuffer seen = held.read(0, 4096);
        assertThat(IntStream.range(0, 8).map(sector -> seen.get(sector * 512))).containsExactly(3, 3, 0, 0, 2, 2, 2, 4);
        assertThat(disk.read(0, 3072)).isEqualTo(ByteBuffer.allocate(3072));
        held.release();
        assertThat(events).containsExactly("6+1", "7+1", "sync", "4+2", "sync", "0+2", "sync");
        assertThat(disk.read(0, 4096)).isEqualTo(seen);
    }
}
