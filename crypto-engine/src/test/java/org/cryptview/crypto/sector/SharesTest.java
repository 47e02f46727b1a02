package org.cryptview.crypto.sector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SharesTest {
    @Test
    void aHelperThatCouldNotStartFindsNothingLeftWhenItRunsAfterAll() {
        List<Runnable> queued = new ArrayList<>();
        List<Integer> taken = new ArrayList<>();
        new Shares(3, taken::add)
                .run(
                        task -> {
                            queued.add(task);
                            throw new OutOfMemoryError("unable to create native thread");
                        },
                        2);
        assertThat(taken).containsExactly(0, 1, 2);

        assertThat(queued).hasSize(1).first().satisfies(Runnable::run);
        assertThat(taken).hasSize(3);
    }

    @Test
    void aFailureIsThrownOnlyOnceEveryShareHasEnded() {
        AtomicInteger ended = new AtomicInteger();
        Shares shares = new Shares(100, share -> {
            if (share == 0) {
                throw new IllegalStateException("the first");
            }
            ended.incrementAndGet();
        });
        assertThatThrownBy(() -> shares.run(task -> new Thread(task).start(), 3))
                .hasMessage("the first");
        assertThat(ended).hasValue(99);
    }
}
