package org.cryptview.mount.fuse.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class BriefPollingTest {
    private int polls;
    private long pause;

    /** It never has a request waiting, so only the time ends a watch. */
    private final RequestSource.Receiver kernel = new RequestSource.Receiver() {
        @Override
        public int receive() {
            for (long start = System.nanoTime(); System.nanoTime() - start < pause; ) {
                LockSupport.parkNanos(pause);
            }
            return 40;
        }

        @Override
        public boolean isMoreWaiting() {
            polls++;
            return false;
        }

        @Override
        public void answer(int length) {}
    };

    @Test
    @Timeout(60)
    void itWatchesAfterCloseRequestsAndOnlySleepsAfterAPause() {
        BriefPolling polling = new BriefPolling();
        while (polls == 0) {
            assertThat(polling.receive(kernel)).isEqualTo(40);
        }
        pause = 1_000_000;
        polling.receive(kernel);
        polls = 0;
        polling.receive(kernel);
        polling.receive(kernel);
        assertThat(polls).isZero();
    }
}
