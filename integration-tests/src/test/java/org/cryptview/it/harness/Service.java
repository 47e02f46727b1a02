package org.cryptview.it.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/**
 * A process that outlasts a test. It prints a line when it is ready, and ends with its input: so also when the tests' JVM is
 * killed, and when it is root's and the JVM is not.
 */
final class Service {
    private final Path log;
    private final Process process;
    private final String firstLine;

    Service(ProcessBuilder builder) {
        try {
            log = Files.createTempFile(Workspace.TOP, "service", ".log");
            process = builder.redirectError(log.toFile()).start();
            Workspace.atTheEnd(this::stop);
            firstLine = process.inputReader().readLine();
            if (firstLine == null) {
                throw new IllegalStateException(builder.command() + " did not start: " + log());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    String firstLine() {
        return firstLine;
    }

    /** What it has written to standard error. */
    String log() throws IOException {
        return Files.readString(log);
    }

    boolean isAlive() {
        return process.isAlive();
    }

    void stop() {
        try {
            process.getOutputStream().close();
            process.waitFor(20, TimeUnit.SECONDS);
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
