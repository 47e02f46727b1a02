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
 * The threads that answer a mount's requests, in the leader/followers pattern. A leader receives a request from the kernel and
 * answers it on its own thread. Followers sleep until they are promoted. Since waking a thread costs more than a small
 * request does, this pool differs from the textbook's in two ways:
 *
 * <ul>
 *   <li>A leader stays one while it answers, so requests that come one by one are all answered by one thread. It promotes a
 *       follower in its stead only {@linkplain #beforeBlocking before it blocks}, so that nobody waits behind an fsync.
 *   <li>While requests queue up or are large, there are more leaders, up to one for each core. Each steps down again after
 *       {@link #REQUESTS_BEFORE_STEPPING_DOWN} requests without such load, unless it is the last.
 * </ul>
 *
 * <p>With remote storage nearly every request blocks, so there a leader promotes a follower for each request. As many are
 * then in flight as the callers have made, however few the cores.
 */
public final class LeaderFollowersPool {
    private static final int MAX_THREADS = 16;

    /** As many as the kernel has in flight. */
    private static final int MAX_THREADS_IF_REMOTE = InitReply.MOST_IN_FLIGHT;

    /** Polling the kernel's queue is a system call, so a leader does it only once in so many requests. */
    private static final int REQUESTS_PER_POLL = 8;

    /** While one leader is enough, even that costs a few percent. */
    private static final int REQUESTS_PER_POLL_OF_SOLE_LEADER = 32;

    private static final int REQUESTS_BEFORE_STEPPING_DOWN = 64;

    private final Consumer<String> log;
    private final int maxLeaders;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private volatile boolean storageIsRemote;

    /* The rest changes only under this object's monitor. */

    /** How many threads lead or are about to: those that have been woken for it, and the {@link #pendingPromotions}. */
    private volatile int leaderSlots;

    /** Promotions for which there was no follower. Each goes to the next thread that starts, or that ends its blocking request. */
    private int pendingPromotions;

    /** A stack: the thread that has worked last is promoted first, since its memory is still in the cache. */
    private final Deque<Worker> followers = new ArrayDeque<>();

    private int threads;
    private int maxThreads = MAX_THREADS;
    private boolean unmounted;
    private @Nullable RequestSource connection;

    public LeaderFollowersPool(Consumer<String> log) {
        this(log, Runtime.getRuntime().availableProcessors());
    }

    LeaderFollowersPool(Consumer<String> log, int cores) {
        this.log = log;
        this.maxLeaders = Math.min(MAX_THREADS, cores);
    }

    /** To be called before {@link #start}. */
    public synchronized void expectRemoteStorage() {
        storageIsRemote = true;
        maxThreads = MAX_THREADS_IF_REMOTE;
    }

    public synchronized void start(RequestSource kernel) {
        connection = kernel;
        fillNewLeaderSlot();
    }

    /** Completes normally when the last thread has ended: after the unmount, or if that thread has died of an error. */
    public CompletableFuture<Void> ended() {
        return ended;
    }

    /** Called before each request that is answered by itself, and not in a run with others, as volume.img takes some. */
    public void beforeRequest() {
        if (storageIsRemote) {
            beforeBlocking();
        }
    }

    /**
     * If the calling thread is a leader, another leads in its stead, and it becomes a follower once it has answered. On any
     * other thread this does nothing, so it can be called from code that does not know who runs it.
     */
    public static void beforeBlocking() {
        if (Thread.currentThread() instanceof Worker worker && worker.isLeader) {
            worker.pool().replaceLeader(worker);
        }
    }

    /** More requests are waiting, or the {@link SlowTransferDetector} has seen a large one. Adds a leader, up to one for each core. */
    static void reportLoad() {
        if (Thread.currentThread() instanceof Worker worker) {
            worker.requestsSinceLoad = 0;
            worker.pool().addLeaderIfBelowMax();
        }
    }

    private synchronized void addLeaderIfBelowMax() {
        if (leaderSlots < maxLeaders) {
            fillNewLeaderSlot();
        }
    }

    private synchronized void replaceLeader(Worker leader) {
        leader.isLeader = false;
        leaderSlots--;
        fillNewLeaderSlot();
    }

    private synchronized void stepDownUnlessLast(Worker leader) {
        if (leaderSlots > 1) {
            leader.isLeader = false;
            leaderSlots--;
        }
    }

    /** Promotes a follower, or else leaves the promotion pending, and starts a thread for it if one more is allowed. */
    private synchronized void fillNewLeaderSlot() {
        leaderSlots++;
        if (!followers.isEmpty()) {
            followers.pop().wakeUp.release();
            return;
        }
        pendingPromotions++;
        if (threads < maxThreads) {
            startThread();
        }
    }

    /** At the system's limit on processes, the threads that exist go on alone. */
    private void startThread() {
        try {
            new Worker(requireNonNull(connection), "fuse-" + threads).start();
            threads++;
        } catch (OutOfMemoryError noThread) {
            if (threads == 0) {
                throw noThread;
            }
            maxThreads = threads;
            log.accept("the system gives no more threads, so " + threads + " serve: " + noThread.getMessage());
        }
    }

    /** Returns true once the worker is to lead, and false once the mount is gone. */
    private boolean followUntilPromoted(Worker worker) {
        synchronized (this) {
            if (unmounted) {
                return false;
            }
            if (pendingPromotions > 0) {
                pendingPromotions--;
                return true;
            }
            followers.push(worker);
        }
        worker.wakeUp.acquireUninterruptibly();
        synchronized (this) {
            return !unmounted;
        }
    }

    /** Wakes the followers, so that they end. The other leaders hear of the end from the kernel. */
    private synchronized void onConnectionEnded(int negatedErrno) {
        if (negatedErrno < 0) {
            log.accept("the connection to the kernel failed with errno " + -negatedErrno);
        }
        unmounted = true;
        followers.forEach(follower -> follower.wakeUp.release());
        followers.clear();
    }

    /** A leader that dies of an error is replaced, unless it was the only thread. Then the pool ends. */
    private synchronized void onThreadEnded(Worker worker) {
        threads--;
        if (worker.isLeader && !unmounted && threads > 0) {
            replaceLeader(worker);
        }
        if (threads == 0) {
            ended.complete(null);
        }
    }

    /** A leader, a follower, or for the rest of a blocking request neither. Only its own thread uses its mutable fields. */
    private final class Worker extends Thread {
        private final RequestSource kernel;
        private final Semaphore wakeUp = new Semaphore(0);
        private final BriefPolling polling = new BriefPolling();
        private boolean isLeader;

        /** Since it has last reported load, or tried to step down. It also paces the polling. */
        private int requestsSinceLoad;

        Worker(RequestSource kernel, String name) {
            super(name);
            this.kernel = kernel;
        }

        LeaderFollowersPool pool() {
            return LeaderFollowersPool.this;
        }

        @Override
        public void run() {
            try {
                RequestSource.Receiver receiver = kernel.newReceiver();
                while (isLeader || followUntilPromoted(this)) {
                    isLeader = true;
                    int length = mayPoll() ? polling.receive(receiver) : receiver.receive();
                    if (length > 0) {
                        answer(receiver, length);
                    } else if (length != Errno.EINTR.negated()) {
                        // Zero is the unmount, and any other is minus an errno.
                        onConnectionEnded(length);
                        isLeader = false;
                    }
                }
            } catch (RuntimeException | Error e) {
                log.accept("a serving thread failed: " + e);
            } finally {
                onThreadEnded(this);
            }
        }

        /** It takes a core that neither another leader, nor the caller, nor our own qemu-nbd needs. */
        private boolean mayPoll() {
            return kernel.canBePolled() && leaderSlots == 1 && maxLeaders > 1 && !storageIsRemote;
        }

        private void answer(RequestSource.Receiver receiver, int length) {
            requestsSinceLoad++;
            int requestsPerPoll = leaderSlots > 1 ? REQUESTS_PER_POLL : REQUESTS_PER_POLL_OF_SOLE_LEADER;
            if (requestsSinceLoad % requestsPerPoll == 0 && receiver.isMoreWaiting()) {
                reportLoad();
            }
            receiver.answer(length);
            if (requestsSinceLoad >= REQUESTS_BEFORE_STEPPING_DOWN) {
                requestsSinceLoad = 0;
                if (isLeader) {
                    stepDownUnlessLast(this);
                }
            }
        }
    }
}
