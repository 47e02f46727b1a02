package org.cryptview.daemon;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.mounts.DaemonNote;
import org.cryptview.report.ExitCode;
import org.cryptview.report.Failure;
import org.cryptview.system.Programs;
import org.cryptview.system.Waiting;
import org.cryptview.volume.Layout;
import org.jspecify.annotations.Nullable;

/** A daemon in a process of its own, which outlives the command. It keeps nothing of the memory that unlocking took. */
public final class BackgroundDaemon implements Daemon {
    private static @Nullable Process startedAhead;

    private final Process process;
    private final Wire wire;
    private @Nullable Path folder;
    private boolean prepared;

    /** Starts the process, which gets ready while the command goes on. */
    public BackgroundDaemon() throws IOException {
        process = startedAhead == null ? launch() : startedAhead;
        wire = new Wire(process.getInputStream(), process.getOutputStream());
    }

    /**
     * Parsing the command line takes about as long as starting the daemon's JVM, so the two are done side by side. A
     * wrong guess does no harm: a daemon that gets no orders ends with the command.
     */
    public static void startAheadIfLikely(List<String> arguments) {
        if (arguments.indexOf("mount") == 0 && !arguments.contains("-f") && !arguments.contains("--foreground")) {
            try {
                startedAhead = launch();
            } catch (IOException reportedOnTheSecondTry) {
                startedAhead = null;
            }
        }
    }

    private static Process launch() throws IOException {
        String launcher = System.getProperty("cryptview.launcher");
        if (launcher == null) {
            throw new UnsupportedException("the daemon can only be started by the launcher, bin/cryptview");
        }
        // A JVM that still has a child waits 300 ms before it exits. So a shell stands in between, and is ended first.
        return new ProcessBuilder("/bin/sh", "-c", "\"$0\" \"$1\"; exit", launcher, DaemonProcess.ARGUMENT)
                .directory(new File("/"))
                .start();
    }

    @Override
    public void prepare(MountRequest request) throws IOException {
        folder = request.folder();
        try {
            wire.send(request);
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
    public DaemonNote start(Layout layout, Secret key) throws IOException {
        exchange(() -> wire.send(layout, key));
        DaemonNote note = DaemonNote.readFrom(requireNonNull(folder));
        folder = null;
        return note;
    }

    @Override
    public void await() {}

    /** A daemon that has not mounted ends with its input. Waiting for that leaves the container free for the next. */
    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        if (folder == null) {
            process.destroy();
        }
        Waiting.until(Duration.ofSeconds(5), () -> !process.isAlive());
    }

    private void exchange(Message message) throws IOException {
        Optional<Failure> failure;
        try {
            message.send();
            failure = wire.receiveOutcome();
        } catch (IOException e) {
            failure = Optional.of(new Failure(ExitCode.FAILURE, "the daemon ended unexpectedly", null));
        }
        if (failure.isPresent()) {
            // libfuse and the JVM give their reasons only on the error stream.
            String said = Programs.oneLine(process.getErrorStream());
            throw new Failure(
                    failure.get().code(),
                    failure.get().getMessage() + (said.isEmpty() ? "" : " (" + said + ")"),
                    failure.get().hint().orElse(null));
        }
    }

    @FunctionalInterface
    private interface Message {
        void send() throws IOException;
    }
}
