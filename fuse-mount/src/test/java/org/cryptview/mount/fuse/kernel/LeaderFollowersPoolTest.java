package org.cryptview.mount.fuse.kernel;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.cryptview.os.posix.Errno;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which thread takes which request, with three cores. A request that nobody takes makes its test time out. */
@Timeout(30)
class LeaderFollowersPoolTest {
    private static final int CORES = 3;

    private final List<String> log = new CopyOnWriteArrayList<>();
    private final LeaderFollowersPool threads = new LeaderFollowersPool(log::add, CORES);
    private final MemoryConnection kernel = new MemoryConnection();
    private final CompletableFuture<Void> diskAnswers = new CompletableFuture<>();

    @AfterEach
    @Timeout(30)
    void everyThreadEndsWithTheMount() {
        diskAnswers.complete(null);
        kernel.unmount();
        threads.ended().join();
    }

    @Test
    void requestsThatComeOneByOneGetOneThread() throws InterruptedException {
        threads.start(kernel);
        assertThat(oneByOne(300)).hasSize(1);
        kernel.awaitReceivers(1);
    }

    @Test
    void nobodyWaitsBehindARequestThatWaitsForTheDisk() {
        threads.start(kernel);
        CompletableFuture<Thread> sync = kernel.send(() -> {
            LeaderFollowersPool.beforeBlocking();
            diskAnswers.join();
        });
        Set<Thread> others = oneByOne(10);
        diskAnswers.complete(null);
        assertThat(others).hasSize(1).doesNotContain(sync.join());
    }

    /** The 32nd request looks at the queue, and cannot end before another thread has taken the 33rd. */
    @Test
    void aQueueBringsAnotherThread() {
        IntStream.range(0, 31).forEach(number -> kernel.send(() -> {}));
        CompletableFuture<Thread> looking = kernel.send(diskAnswers::join);
        CompletableFuture<Thread> queued = kernel.send(() -> diskAnswers.complete(null));
        threads.start(kernel);
        assertThat(looking.join()).isNotSameAs(queued.join());
    }

    @Test
    void largeRequestsGetAThreadForEachCoreUntilTheyStop() throws InterruptedException {
        threads.start(kernel);
        for (int request = 0; request < 10; request++) {
            kernel.send(LeaderFollowersPool::reportLoad).join();
        }
        kernel.awaitReceivers(CORES);
        oneByOne(64 * (CORES + 1));
        kernel.awaitReceivers(1);
    }

    @ParameterizedTest
    @CsvSource({"false, 16", "true, 64"})
    void soManyWaitAtOnceAndTheRestFollow(boolean remote, int most) {
        if (remote) {
            threads.expectRemoteStorage();
        }
        threads.start(kernel);
        Semaphore begun = new Semaphore(0);
        Runnable announce = remote ? threads::beforeRequest : LeaderFollowersPool::beforeBlocking;
        Runnable waitForTheDisk = () -> {
            announce.run();
            begun.release();
            diskAnswers.join();
        };
        List<CompletableFuture<Thread>> requests = IntStream.range(0, 2 * most)
                .mapToObj(number -> kernel.send(waitForTheDisk))
                .toList();
        begun.acquireUninterruptibly(most);
        diskAnswers.complete(null);
        assertThat(requests.stream().map(CompletableFuture::join).collect(toSet()))
                .hasSize(most);
    }

    @Test
    void noRequestIsLostInAnyMixOfWorkAndDelays() {
        threads.start(kernel);
        List<Runnable> kinds = List.of(
                () -> {},
                () -> {},
                Thread::yield,
                LeaderFollowersPool::reportLoad,
                LeaderFollowersPool::beforeBlocking);
        Random random = new Random(1);
        for (int burst = 0; burst < 500; burst++) {
            random.ints(1 + random.nextInt(40), 0, kinds.size())
                    .mapToObj(kind -> kernel.send(kinds.get(kind)))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        assertThat(log).isEmpty();
    }

    @Test
    void aThreadThatFailsIsReplacedAsLeader() {
        threads.start(kernel);
        kernel.send(LeaderFollowersPool::beforeBlocking).join();
        kernel.send(() -> {
            throw new OutOfMemoryError("no heap");
        });
        kernel.send(() -> {}).join();
        assertThat(log).containsExactly("a serving thread failed: java.lang.OutOfMemoryError: no heap");
    }

    @Test
    void theEndWaitsForARequestThatIsStillBeingAnswered() throws InterruptedException {
        threads.start(kernel);
        CompletableFuture<Thread> slow = kernel.send(() -> {
            LeaderFollowersPool.beforeBlocking();
            diskAnswers.join();
        });
        Thread other = kernel.send(() -> {}).join();
        kernel.unmount();
        other.join();
        assertThat(threads.ended()).isNotDone();
        diskAnswers.complete(null);
        threads.ended().join();
        assertThat(slow).isDone();
    }

    @Test
    void anInterruptedReceiveIsRepeatedAndAnyOtherErrorEndsTheServing() {
        threads.start(kernel);
        kernel.fail(Errno.EINTR.negated());
        kernel.send(() -> {}).join();
        kernel.fail(Errno.EIO.negated());
        threads.ended().join();
        assertThat(log).containsExactly("the connection to the kernel failed with errno 5");
    }

    private Set<Thread> oneByOne(int count) {
        return IntStream.range(0, count)
                .mapToObj(number -> kernel.send(() -> {}).join())
                .collect(toSet());
    }
}
