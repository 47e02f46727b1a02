package org.cryptview.fuse;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.jspecify.annotations.Nullable;

/**
 * Takes requests from the kernel and answers them.
 *
 * <p>One thread at a time has the turn to receive. It answers quick requests itself and keeps the turn, since waking
 * another thread costs more than such a request. Before a slow one it passes the turn on, so that nobody waits behind
 * an fsync.
 */
final class ServingThreads {
    private static final int MOST_THREADS = 16;

    private final LibFuse2 libfuse;
    private final Consumer<String> log;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private volatile @Nullable Thread receiver;

    /* Guarded by this. */
    private Runnable work = () -> {};
    private int running;
    private int waiting;
    private boolean unmounted;

    ServingThreads(LibFuse2 libfuse, Consumer<String> log) {
        this.libfuse = libfuse;
        this.log = log;
    }

    synchronized void start(Pointer session, Pointer channel) {
        work = () -> serve(session, channel);
        addThread();
    }

    CompletableFuture<Void> ended() {
        return ended;
    }

    /** Called from within an operation that is about to take a while. */
    synchronized void expectDelay() {
        if (Thread.currentThread().equals(receiver)) {
            receiver = null;
            if (waiting > 0) {
                notify();
            } else if (running < MOST_THREADS) {
                addThread();
            }
        }
    }

    private void addThread() {
        new Thread(work, "fuse-" + running).start();
        running++;
    }

    private void serve(Pointer session, Pointer channel) {
        try {
            jnr.ffi.Runtime runtime = jnr.ffi.Runtime.getSystemRuntime();
            int size = (int) libfuse.fuse_chan_bufsize(channel);
            Pointer buffer = Memory.allocateDirect(runtime, size);
            Pointer channelHolder = Memory.allocateDirect(runtime, runtime.addressSize());
            channelHolder.putPointer(0, channel);
            while (Thread.currentThread().equals(receiver) || awaitTurn()) {
                int length = libfuse.fuse_chan_recv(channelHolder, buffer, size);
                if (length > 0) {
                    libfuse.fuse_session_process(session, buffer, length, channel);
                } else if (length != Errno.EINTR) {
                    stop(length);
                }
            }
        } catch (InterruptedException e) {
            log.accept("a serving thread was interrupted");
        } finally {
            leave();
        }
    }

    private synchronized boolean awaitTurn() throws InterruptedException {
        waiting++;
        try {
            while (receiver != null && !unmounted) {
                wait();
            }
        } finally {
            waiting--;
        }
        receiver = unmounted ? null : Thread.currentThread();
        return !unmounted;
    }

    private synchronized void stop(int result) {
        if (result < 0) {
            log.accept("the connection to the kernel failed with errno " + -result);
        }
        unmounted = true;
        receiver = null;
        notifyAll();
    }

    private synchronized void leave() {
        if (Thread.currentThread().equals(receiver)) {
            receiver = null;
            notifyAll();
        }
        if (--running == 0) {
            ended.complete(null);
        }
    }
}
