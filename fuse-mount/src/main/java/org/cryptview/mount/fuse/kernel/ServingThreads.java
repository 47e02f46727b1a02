package org.cryptview.mount.fuse.kernel;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.cryptview.os.posix.Errno;
import org.jspecify.annotations.Nullable;

/**
 * Takes requests from the kernel and answers them.
 *
 * <p>Waking a thread costs more than a small request does, so while those come one by one, one thread takes them all.
 * When requests queue up or are large, more threads join it, up to one for each core. A thread that is about to wait
 * for the disk hands its place on, so that nobody waits behind an fsync.
 *
 * <p>If requests mostly wait, as for a server, each thread hands its place on at once. So as many
 * are in flight as the callers have made, however few the cores.
 */
public final class ServingThreads {
    private static final int MOST_THREADS = 16;

    /** As many as the kernel has in flight. */
    private static final int MOST_THREADS_IF_REMOTE = InitReply.MOST_IN_FLIGHT;

    /** Looking at the kernel's queue is a system call, so it is done only once in so many requests. */
    private static final int REQUESTS_PER_LOOK = 8;

    /** While requests come one by one, even that costs a few percent. */
    private static final int REQUESTS_PER_LOOK_ALONE = 32;

    /** After so many requests with no need for it, a thread gives up its place. */
    private static final int CALM_REQUESTS = 64;

    private final Consumer<String> log;
    private final int cores;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    /* Guarded by this. Places are those for taking requests: filled, or offered to a thread that is on its way. */
    private volatile int places;
    private int offered;
    private int running;
    private int most = MOST_THREADS;

    /** The thread that has worked last is on top: its memory is still in the cache. */
    private final Deque<Server> waiting = new ArrayDeque<>();

    private volatile boolean storageIsRemote;
    private boolean unmounted;
    private @Nullable RequestSource connection;

    public ServingThreads(Consumer<String> log) {
        this(log, Runtime.getRuntime().availableProcessors());
    }

    ServingThreads(Consumer<String> log, int cores) {
        this.log = log;
        this.cores = Math.min(MOST_THREADS, cores);
    }

    /** To be called before {@link #start}. */
    public synchronized void expectRemoteStorage() {
        storageIsRemote = true;
        most = MOST_THREADS_IF_REMOTE;
    }

    public synchronized void start(RequestSource kernel) {
        connection = kernel;
        offerPlace();
    }

    public CompletableFuture<Void> ended() {
        return ended;
    }

    /** Called before a request that this thread will answer by itself. */
    public void beginRequest() {
        if (storageIsRemote) {
            expectDelay();
        }
    }

    /** Called from within an operation that is about to wait. */
    public synchronized void expectDelay() {
        if (Thread.currentThread() instanceof Server server && server.hasPlace) {
            server.hasPlace = false;
            places--;
            offerPlace();
        }
    }

    /** The same, for code that does not know which mount its thread serves, if any. */
    public static void expectDelayOnThisThread() {
        if (Thread.currentThread() instanceof Server server) {
            server.pool().expectDelay();
        }
    }

    /** Called from within an operation that has much to do, or when more requests are waiting. */
    synchronized void expectWork() {
        if (Thread.currentThread() instanceof Server server) {
            server.calm = 0;
            if (places < cores) {
                offerPlace();
            }
        }
    }

    /** With every thread busy, the first to finish takes it. */
    private synchronized void offerPlace() {
        places++;
        if (!waiting.isEmpty()) {
            waiting.pop().call.release();
            return;
        }
        offered++;
        if (running < most) {
            addThread();
        }
    }

    /** At a limit on processes, those that run go on alone. */
    private void addThread() {
        try {
            new Server(requireNonNull(connection), "fuse-" + running).start();
            running++;
        } catch (OutOfMemoryError noThread) {
            if (running == 0) {
                throw noThread;
            }
            most = running;
            log.accept("the system gives no more threads, so " + running + " serve: " + noThread.getMessage());
        }
    }

    private boolean awaitPlace(Server server) {
        synchronized (this) {
            if (unmounted || offered > 0) {
                offered--;
                return !unmounted;
            }
            waiting.push(server);
        }
        server.call.acquireUninterruptibly();
        synchronized (this) {
            return !unmounted;
        }
    }

    /** The last place always stays filled. */
    private synchronized boolean givesUpPlace() {
        if (places > 1) {
            places--;
            return true;
        }
        return false;
    }

    private synchronized void noteEnd(int result) {
        if (result < 0) {
            log.accept("the connection to the kernel failed with errno " + -result);
        }
        unmounted = true;
        waiting.forEach(server -> server.call.release());
        waiting.clear();
    }

    private synchronized void leave(boolean hadPlace) {
        running--;
        if (hadPlace && !unmounted && running > 0) {
            places--;
            offerPlace();
        }
        if (running == 0) {
            ended.complete(null);
        }
    }

    private final class Server extends Thread {
        private final RequestSource kernel;
        private final Semaphore call = new Semaphore(0);
        private boolean hasPlace;
        private int calm;

        Server(RequestSource kernel, String name) {
            super(name);
            this.kernel = kernel;
        }

        ServingThreads pool() {
            return ServingThreads.this;
        }

        @Override
        public void run() {
            try {
                RequestSource.Receiver receiver = kernel.newReceiver();
                while (hasPlace || awaitPlace(this)) {
                    hasPlace = true;
                    int length = receiver.receive();
                    if (length > 0) {
                        answer(receiver, length);
                    } else if (length != Errno.EINTR.negated()) {
                        noteEnd(length);
                        hasPlace = false;
                    }
                }
            } catch (RuntimeException | Error e) {
                log.accept("a serving thread failed: " + e);
            } finally {
                leave(hasPlace);
            }
        }

        private void answer(RequestSource.Receiver receiver, int length) {
            if (++calm % (places > 1 ? REQUESTS_PER_LOOK : REQUESTS_PER_LOOK_ALONE) == 0 && receiver.isMoreWaiting()) {
                expectWork();
            }
            receiver.answer(length);
            if (calm >= CALM_REQUESTS) {
                calm = 0;
                hasPlace = hasPlace && !givesUpPlace();
            }
        }
    }
}
