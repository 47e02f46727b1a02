package org.cryptview.mount.daemon;

import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.Platform;
import org.cryptview.os.SupportedProcessors;
import org.cryptview.os.process.Programs;
import org.cryptview.os.waiting.Polling;
import org.cryptview.route.Route;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** A daemon in a process of its own, which outlives the command. It keeps nothing of the memory that unlocking took. */
public final class BackgroundDaemonClient implements DaemonControl {
    private static final Duration TIME_TO_END = Duration.ofSeconds(10);

    private static final AtomicReference<@Nullable Process> STARTED_AHEAD = new AtomicReference<>();

    private final Process process;
    private final DaemonProtocol protocol;
    private boolean prepared;

    /* Guarded by this. */
    private boolean kept;
    private boolean interrupted;

    /** Starts the process, which gets ready while the command goes on. */
    public BackgroundDaemonClient() throws IOException {
        Process ahead = STARTED_AHEAD.getAndSet(null);
        process = ahead == null ? launch() : ahead;
        protocol = new DaemonProtocol(process.getInputStream(), process.getOutputStream());
    }

    /**
     * Parsing the command line takes about as long as starting the daemon's JVM, so the two are done side by side. A
     * wrong guess does no harm: a daemon that gets no orders ends with the command.
     */
    public static void startAheadIfLikely(List<String> arguments) {
        boolean opening = arguments.indexOf("open") == 0;
        if ((opening || arguments.indexOf("mount") == 0 || arguments.indexOf("run") == 0)
                && !arguments.contains("-f")
                && !arguments.contains("--foreground")) {
            try {
                SupportedProcessors.checkCanMount();
                // The daemon marks its own threads, but those that the JVM starts first can only inherit the mark.
                // The command after 'run' must not.
                if (System.getProperty("user.name").equals("root")
                        && arguments.indexOf("run") != 0
                        && (opening || arguments.stream().anyMatch(word -> word.matches("--loop|--fs(=.*)?")))) {
                    Platform.current().becomeIoFlusher();
                }
                STARTED_AHEAD.set(launch());
            } catch (IOException reportedOnTheSecondTry) {
                STARTED_AHEAD.set(null);
            }
        }
    }

    private static Process launch() throws IOException {
        String launcher = System.getProperty("cryptview.launcher");
        if (launcher == null) {
            throw new UnsupportedException("the daemon can only be started by the launcher, bin/cryptview");
        }
        // A JVM that still has a child waits 300 ms before it exits. So a shell stands in between, and is ended first.
        // It outlasts a signal to the group, so that the daemon can still be waited for.
        return new ProcessBuilder(
                        "/bin/sh", "-c", "trap : INT HUP TERM; \"$0\" \"$1\"; exit", launcher, DaemonMain.ARGUMENT)
                .directory(new File("/"))
                .start();
    }

    @Override
    public void prepare(MountRequest request) throws IOException {
        try {
            protocol.send(request);
        } catch (IOException daemonIsGone) {
            awaitPrepared();
        }
    }

    @Override
    public void awaitPrepared() throws IOException {
        if (!prepared) {
            exchange(() -> {});
            prepared = true;
        }
    }

    @Override
    public Started start(Route route, Secret key) throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(this::onSignal));
        return (Started) exchange(() -> {
            protocol.send(route);
            protocol.sendKey(key);
        });
    }

    @Override
    public synchronized void keep() throws IOException {
        while (interrupted) {
            // The JVM is ending, with the signal's own exit code.
            LockSupport.park();
        }
        protocol.sendKeep();
        kept = true;
    }

    @Override
    public synchronized void lease(Optional<Long> command) throws IOException {
        while (interrupted) {
            LockSupport.park();
        }
        protocol.send(new MountLease(command));
    }

    /** A daemon that was not kept ends with its input. Waiting for that leaves the container free for the next. */
    @Override
    public synchronized void close() throws IOException {
        process.getOutputStream().close();
        if (kept) {
            process.destroyForcibly();
        }
        Polling.until(TIME_TO_END, () -> !process.isAlive());
    }

    /** The exit code must tell the truth: success with the mount there, or failure with it gone. */
    private synchronized void onSignal() {
        try {
            close();
        } catch (IOException pipeIsClosed) {
            // A closed pipe is all that the daemon needs to see, to end.
        }
        if (kept) {
            Runtime.getRuntime().halt(0);
        }
        interrupted = true;
    }

    /** Sends a message, and returns the answer unless that is a refusal. */
    private Object exchange(IORunnable message) throws IOException {
        Object answer;
        try {
            message.run();
            answer = protocol.receive();
        } catch (IOException e) {
            answer = new DaemonProtocol.Refusal(ExitCode.FAILURE, "the daemon ended unexpectedly", Optional.empty());
        }
        if (answer instanceof DaemonProtocol.Refusal refusal) {
            // libfuse and the JVM give their reasons only on the error stream.
            String said = Programs.oneLine(process.getErrorStream());
            throw new Failure(
                    refusal.code(),
                    refusal.message() + (said.isEmpty() ? "" : " (" + said + ")"),
                    refusal.hint().orElse(null));
        }
        return answer;
    }
}
