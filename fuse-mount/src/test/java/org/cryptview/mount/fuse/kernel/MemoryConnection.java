package org.cryptview.mount.fuse.kernel;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;

/** A connection in memory. A request is whatever its answering is to do. */
final class MemoryConnection implements RequestSource {
    private static final int ANY_LENGTH = 40;

    /* Guarded by this. */
    private final Deque<Message> waiting = new ArrayDeque<>();
    private boolean unmounted;
    private int receiving;

    private record Message(int length, Runnable work) {}

    /** The result is the thread that has answered it. */
    CompletableFuture<Thread> send(Runnable work) {
        CompletableFuture<Thread> answered = new CompletableFuture<>();
        add(new Message(ANY_LENGTH, () -> {
            work.run();
            answered.complete(Thread.currentThread());
        }));
        return answered;
    }

    /** Makes one receive fail. */
    void fail(int negatedErrno) {
        add(new Message(negatedErrno, () -> {}));
    }

    synchronized void unmount() {
        unmounted = true;
        notifyAll();
    }

    /** Waits until just so many threads wait for a request. */
    synchronized void awaitReceivers(int count) throws InterruptedException {
        while (receiving != count || !waiting.isEmpty()) {
            wait();
        }
    }

    private synchronized void add(Message message) {
        waiting.add(message);
        notifyAll();
    }

    private synchronized Message take() {
        receiving++;
        notifyAll();
        try {
            while (waiting.isEmpty() && !unmounted) {
                wait();
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
        receiving--;
        notifyAll();
        return waiting.isEmpty() ? new Message(0, () -> {}) : waiting.remove();
    }

    @Override
    public Receiver newReceiver() {
        return new Receiver() {
            private Message last;

            @Override
            public int receive() {
                last = take();
                return last.length();
            }

            @Override
            public boolean isMoreWaiting() {
                synchronized (MemoryConnection.this) {
                    return !waiting.isEmpty();
                }
            }

            @Override
            public void answer(int length) {
                last.work().run();
            }
        };
    }
}
