package org.cryptview.fs.ext4.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ext4.mapping.Extent;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;

/** Journals that no tool would write. */
class JournalReplayTest {
    private static final int BLOCK = 1024;

    @Test
    void noChangedByteMakesAReplayFailOrDifferFromWhatAReaderSees() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        for (byte[] seed : JournalFuzzer.seeds()) {
            assertThat(JournalFuzzer.replays(seed)).isTrue();
            for (int round = 0; round < 300; round++) {
                byte[] changed = seed.clone();
                int block = random.nextInt(seed.length / JournalFuzzer.BLOCK);
                changed[block * JournalFuzzer.BLOCK + random.nextInt(48)] ^= (byte) (1 << random.nextInt(8));
                JournalFuzzer.replays(changed);
            }
        }
    }

    @Test
    void theSizeOfTheAreaForFastCommitsCountsOnlyWithThatFeature() throws IOException {
        byte[] journal = JournalFuzzer.seeds().get(0);
        ByteBuffer.wrap(journal).putInt(84, 9999);
        assertThat(JournalFuzzer.replays(journal)).isTrue();
    }

    @Test
    void aLogThatNeverEndsIsReadOnce() throws IOException {
        assertThat(new JournalReplay(ofDescriptorsOnly(1000)).damage()).isEmpty();
    }

    @Test
    void oneBeyondTheLimitIsRefused() {
        assertThatThrownBy(() -> new JournalReplay(ofDescriptorsOnly(Integer.MAX_VALUE)))
                .isInstanceOf(UnsupportedException.class)
                .hasMessageContaining("more than 1048576 blocks");
    }

    private static JournalFile ofDescriptorsOnly(int length) {
        Storage volume = new ForwardingStorage(new MemoryStorage(new byte[0])) {
            @Override
            public long size() {
                return (1L + length) * BLOCK;
            }

            @Override
            public void read(long position, ByteBuffer target) {
                target.put(
                        position == BLOCK
                                ? JournalFuzzer.superblock(BLOCK, length, 0)
                                : JournalFuzzer.header(BLOCK, JournalFormat.DESCRIPTOR, 1)
                                        .array());
            }
        };
        return new JournalFile(volume, BLOCK, List.of(new Extent(0, length, 1, true)));
    }
}
