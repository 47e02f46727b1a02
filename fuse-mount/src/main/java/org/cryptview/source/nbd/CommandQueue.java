package org.cryptview.source.nbd;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import jnr.ffi.Pointer;
import org.jspecify.annotations.Nullable;

/**
 * The commands in flight on one connection.
 *
 * <p>It has no thread of its own, since waking one costs more than a small command does. One of those that wait for a reply
 * leads: it works the socket for all, until its own reply has come, and then hands that on. The lock is held for every call
 * to libnbd, and not while waiting.
 */
final class CommandQueue implements AutoCloseable {
    private final LibNbd library;
    private final Pointer handle;
    private final SocketWatch socket;
    private final Lock lock = new ReentrantLock();
    private final Condition leaderless = lock.newCondition();

    /** By cookie, the oldest first. */
    private final Map<Long, Command> inFlight = new LinkedHashMap<>();

    private boolean hasLeader;
    private boolean closed;

    /** Then libnbd may still have the addresses of buffers that are in other use, and must not run again. */
    private volatile boolean abandoned;

    /** One that has been sent. */
    final class Command {
        /** libnbd has only its address, so this keeps it from being freed while the command is in flight. */
        @SuppressWarnings("UnusedVariable")
        private final @Nullable ByteBuffer buffer;

        private final Condition turn = lock.newCondition();
        private boolean isAwaited;
        private boolean isDone;
        private @Nullable IOException failure;

        private Command(@Nullable ByteBuffer buffer) {
            this.buffer = buffer;
        }

        void await() throws IOException {
            lock.lock();
            try {
                isAwaited = true;
                while (!isDone) {
                    if (hasLeader) {
                        turn.awaitUninterruptibly();
                    } else {
                        leadUntilDone(this);
                    }
                }
            } finally {
                lock.unlock();
            }
            if (failure != null) {
                throw failure;
            }
        }
    }

    CommandQueue(LibNbd library, Pointer handle) throws IOException {
        this.library = library;
        this.handle = handle;
        this.socket = new SocketWatch(library.nbd_aio_get_fd(handle));
    }

    /** Sends what one of {@link NbdCommands} gives, with its buffer if it has one. */
    Command send(LongSupplier call, @Nullable ByteBuffer buffer) throws IOException {
        lock.lock();
        try {
            if (closed || abandoned) {
                throw new IOException(closed ? "the connection is closed" : NbdConnection.LOST);
            }
            long cookie = call.getAsLong();
            IOException refusal = cookie < 0 ? NbdConnection.failure(library) : null;
            // The socket may have taken only a part, or have turned out to be dead.
            if (hasLeader && library.nbd_aio_get_direction(handle) != LibNbd.DIRECTION_READ) {
                socket.wake();
            }
            if (refusal != null) {
                throw refusal;
            }
            Command command = new Command(buffer);
            inFlight.put(cookie, command);
            return command;
        } finally {
            lock.unlock();
        }
    }

    private void leadUntilDone(Command own) {
        hasLeader = true;
        try {
            while (!own.isDone) {
                workTheSocket();
            }
        } catch (RuntimeException | Error e) {
            abandoned = true;
            failAll();
            throw e;
        } finally {
            hasLeader = false;
            inFlight.values().stream()
                    .filter(next -> next.isAwaited)
                    .findFirst()
                    .ifPresent(next -> next.turn.signal());
            leaderless.signalAll();
        }
    }

    private void workTheSocket() {
        int direction = library.nbd_aio_get_direction(handle);
        if (direction == 0) {
            // libnbd has closed the socket, and touches no buffer again.
            collectReplies();
            failAll();
            return;
        }
        int ready;
        lock.unlock();
        try {
            ready = socket.await((direction & LibNbd.DIRECTION_WRITE) != 0);
        } finally {
            lock.lock();
        }
        // A notice that no longer fits libnbd's state is refused, and does no harm.
        if ((ready & SocketWatch.READABLE) != 0) {
            library.nbd_aio_notify_read(handle);
            collectReplies();
        } else if (ready != 0) {
            library.nbd_aio_notify_write(handle);
        }
    }

    private void collectReplies() {
        for (long cookie; !inFlight.isEmpty() && (cookie = library.nbd_aio_peek_command_completed(handle)) > 0; ) {
            IOException failure =
                    library.nbd_aio_command_completed(handle, cookie) < 0 ? NbdConnection.failure(library) : null;
            Command command = inFlight.remove(cookie);
            if (command != null) {
                complete(command, failure);
            }
        }
    }

    private void failAll() {
        inFlight.values().forEach(command -> complete(command, new IOException(NbdConnection.LOST)));
        inFlight.clear();
    }

    boolean isAbandoned() {
        return abandoned;
    }

    private static void complete(Command command, @Nullable IOException failure) {
        command.failure = failure;
        command.isDone = true;
        command.turn.signal();
    }

    /** Takes no more commands, and waits for those in flight, even if nobody else does. */
    @Override
    public void close() {
        lock.lock();
        try {
            closed = true;
            while (hasLeader || !inFlight.isEmpty()) {
                if (hasLeader) {
                    leaderless.awaitUninterruptibly();
                } else {
                    leadUntilDone(inFlight.values().iterator().next());
                }
            }
            socket.close();
        } finally {
            lock.unlock();
        }
    }
}
