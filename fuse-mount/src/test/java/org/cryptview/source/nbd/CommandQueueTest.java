package org.cryptview.source.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import jnr.ffi.Pointer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.storage.StorageFullException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Threads that share one connection. One that is never woken makes its test time out. */
@Timeout(30)
class CommandQueueTest {
    private final MemoryServer server = new MemoryServer();
    private final CommandQueue queue =
            new CommandQueue(server.library(), Pointer.newIntPointer(jnr.ffi.Runtime.getSystemRuntime(), 1));

    CommandQueueTest() throws IOException {}

    @AfterEach
    void closeServer() {
        server.close();
    }

    @Test
    void theLeaderHandsTheSocketOnOnceItHasItsOwnReply() throws Exception {
        Future<Void> leader = lead();
        Future<Void> follower = follow();
        server.reply(1);
        leader.get();
        assertThat(follower).isNotDone();
        server.reply(2);
        follower.get();
    }

    @Test
    void aReplyThatOvertakesTheLeadersWakesItsOwnThread() throws Exception {
        Future<Void> leader = lead();
        Future<Void> follower = follow();
        server.reply(2);
        follower.get();
        assertThat(leader).isNotDone();
        server.reply(1);
        leader.get();
    }

    /** Read-ahead sends commands that nobody waits for yet. */
    @Test
    void theSocketGoesToAThreadThatWaitsAndNotToAnOlderCommand() throws Exception {
        Future<Void> leader = lead();
        CommandQueue.Command ahead = queue.send(server::accept, null);
        Future<Void> follower = follow();
        server.reply(1);
        leader.get();
        server.reply(3);
        follower.get();
        server.reply(2);
        ahead.await();
    }

    @Test
    void aCommandThatIsOnlyPartlySentMakesTheLeaderWrite() throws Exception {
        Future<Void> leader = lead();
        queue.send(server::acceptInPart, null).await();
        assertThat(leader).isNotDone();
        server.reply(1);
        leader.get();
    }

    @Test
    void anErrorFailsOnlyItsOwnCommand() throws Exception {
        Future<Void> leader = lead();
        Future<Void> follower = follow();
        server.replyThatItIsFull(2);
        server.reply(1);
        leader.get();
        assertThatThrownBy(follower::get).cause().isInstanceOf(StorageFullException.class);
        assertThatThrownBy(() -> queue.send(() -> -1, null)).hasMessage("No space left on device");
    }

    @Test
    void aLostConnectionFailsAllThatHasNoReply() throws Exception {
        Future<Void> leader = lead();
        Future<Void> answered = follow();
        Future<Void> unanswered = follow();
        server.reply(2);
        server.hangUp();
        answered.get();
        assertThatThrownBy(leader::get).cause().hasMessage(NbdConnection.LOST);
        assertThatThrownBy(unanswered::get).cause().hasMessage(NbdConnection.LOST);
        assertThat(queue.isAbandoned()).isFalse();
    }

    @Test
    void afterTheLeaderHasFailedLibnbdIsNeverCalledAgain() throws Exception {
        Future<Void> leader = lead();
        Future<Void> follower = follow();
        server.transmit(() -> {
            throw new OutOfMemoryError();
        });
        assertThatThrownBy(leader::get).cause().isInstanceOf(OutOfMemoryError.class);
        assertThatThrownBy(follower::get).cause().hasMessage(NbdConnection.LOST);
        assertThat(queue.isAbandoned()).isTrue();
        assertThatThrownBy(() -> queue.send(server::accept, null)).hasMessage(NbdConnection.LOST);
        assertThat(server.accept()).isEqualTo(3);
    }

    @Test
    void closingWaitsForTheLeaderAndThenForWhatNobodyWaitsFor() throws Exception {
        Future<Void> leader = lead();
        queue.send(server::accept, null);
        Future<Void> closing = untilItWaits(queue::close);
        assertThatThrownBy(() -> queue.send(server::accept, null)).hasMessage("the connection is closed");
        server.reply(1);
        leader.get();
        assertThat(closing).isNotDone();
        server.reply(2);
        closing.get();
    }

    @Test
    void everyThreadGetsItsReplyInAnyOrder() throws Exception {
        Random random = new Random(1);
        for (long first = 1; first < 800; first += 8) {
            List<Long> cookies =
                    new ArrayList<>(LongStream.range(first, first + 8).boxed().toList());
            List<FutureTask<Void>> waiting = new ArrayList<>();
            for (int count = 0; count < cookies.size(); count++) {
                waiting.add(task(queue.send(server::accept, null)::await));
                new Thread(waiting.get(count)).start();
            }
            Collections.shuffle(cookies, random);
            for (long cookie : cookies) {
                Future<Void> own = waiting.get((int) (cookie - first));
                assertThat(own).isNotDone();
                server.reply(cookie);
                own.get();
            }
        }
    }

    /** Sends the first command, and returns once its thread works the socket. */
    private Future<Void> lead() throws IOException, InterruptedException {
        FutureTask<Void> leader = task(queue.send(server::accept, null)::await);
        new Thread(leader).start();
        server.awaitLeader();
        return leader;
    }

    private Future<Void> follow() throws IOException {
        return untilItWaits(queue.send(server::accept, null)::await);
    }

    /** Does something on a thread of its own, and returns once that waits on a condition. */
    private static Future<Void> untilItWaits(IORunnable action) {
        FutureTask<Void> task = task(action);
        Thread thread = new Thread(task);
        thread.start();
        while (!(LockSupport.getBlocker(thread) instanceof Condition) && thread.isAlive()) {
            Thread.yield();
        }
        return task;
    }

    private static FutureTask<Void> task(IORunnable action) {
        return new FutureTask<>(() -> {
            action.run();
            return null;
        });
    }
}
