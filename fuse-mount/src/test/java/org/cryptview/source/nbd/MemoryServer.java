package org.cryptview.source.nbd;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import jnr.ffi.LibraryLoader;
import jnr.ffi.annotations.Out;
import org.cryptview.os.posix.LibC;
import org.cryptview.os.posix.Posix;

/**
 * Plays libnbd and its server, whose replies a test sends in any order. Each puts a byte into a pair of sockets, so that a
 * waiting thread is woken as by a real one.
 */
final class MemoryServer implements AutoCloseable {
    private static final int AF_UNIX = 1;
    private static final int SOCK_STREAM = 1;
    private static final int ENOSPC = 28;
    private static final LibSockets SOCKETS =
            LibraryLoader.create(LibSockets.class).load("c");

    private final LibC libc = Posix.libc();
    private final int[] ends = new int[2];
    private final AtomicLong cookies = new AtomicLong();

    /* Guarded by this. */
    private final Deque<Runnable> onTheWire = new ArrayDeque<>();
    private final Deque<Long> completed = new ArrayDeque<>();
    private final Set<Long> refused = new HashSet<>();
    private int direction = LibNbd.DIRECTION_READ;
    private Runnable whenSent = () -> {};
    private boolean hasBeenAsked;

    /** The one function that the program has no use for. */
    public interface LibSockets {
        int socketpair(int domain, int type, int protocol, @Out int[] ends);
    }

    MemoryServer() throws IOException {
        if (SOCKETS.socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
            throw new IOException("cannot make a pair of sockets");
        }
    }

    LibNbd library() {
        return (LibNbd) Proxy.newProxyInstance(
                LibNbd.class.getClassLoader(),
                new Class<?>[] {LibNbd.class},
                (proxy, method, arguments) -> call(method.getName(), arguments));
    }

    /** Takes a command, and returns its cookie. They count from 1. */
    long accept() {
        return cookies.incrementAndGet();
    }

    /** The same for a command of which the socket takes only a part. Its reply comes once the rest is sent. */
    synchronized long acceptInPart() {
        long cookie = accept();
        direction |= LibNbd.DIRECTION_WRITE;
        whenSent = () -> reply(cookie);
        return cookie;
    }

    void reply(long cookie) {
        transmit(() -> completed.add(cookie));
    }

    void replyThatItIsFull(long cookie) {
        transmit(() -> {
            refused.add(cookie);
            completed.add(cookie);
        });
    }

    void hangUp() {
        transmit(() -> direction = 0);
    }

    /** Sends something that happens inside libnbd as that reads it. */
    synchronized void transmit(Runnable effect) {
        onTheWire.add(effect);
        libc.write(ends[1], new byte[1], 1);
    }

    /** Returns once a thread has asked what to wait for, which it does only as the leader or beside one. */
    synchronized void awaitLeader() throws InterruptedException {
        while (!hasBeenAsked) {
            wait();
        }
    }

    private synchronized Object call(String function, Object[] arguments) {
        return switch (function) {
            case "nbd_aio_get_fd" -> ends[0];
            case "nbd_aio_get_direction" -> {
                hasBeenAsked = true;
                notifyAll();
                yield direction;
            }
            case "nbd_aio_notify_read" -> {
                libc.read(ends[0], new byte[1], 1);
                onTheWire.remove().run();
                yield 0;
            }
            case "nbd_aio_notify_write" -> {
                direction = LibNbd.DIRECTION_READ;
                whenSent.run();
                yield 0;
            }
            case "nbd_aio_peek_command_completed" -> completed.isEmpty() ? 0L : completed.element();
            case "nbd_aio_command_completed" -> {
                completed.remove(arguments[1]);
                yield refused.contains(arguments[1]) ? -1 : 1;
            }
            case "nbd_get_error" -> "nbd_aio_command_completed: No space left on device";
            case "nbd_get_errno" -> ENOSPC;
            default -> throw new UnsupportedOperationException(function);
        };
    }

    @Override
    public void close() {
        libc.close(ends[0]);
        libc.close(ends[1]);
    }
}
