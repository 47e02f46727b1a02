package org.cryptview.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** How a script ended. */
public record Outcome(int status, String out, String err) {
    /** Runs a process with no terminal and no input. Its output goes to files, which background jobs cannot hold up. */
    static Outcome of(ProcessBuilder process) {
        try {
            Path out = Files.createTempFile("out", "");
            Path err = Files.createTempFile("err", "");
            Process running = process.redirectInput(new File("/dev/null"))
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            return new Outcome(running.waitFor(), take(out), take(err));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Reads a file, and deletes it. */
    static String take(Path file) throws IOException {
        String text = new String(Files.readAllBytes(file), UTF_8);
        Files.delete(file);
        return text;
    }

    /** Cuts what matches a pattern from both outputs. */
    public Outcome without(String pattern) {
        return new Outcome(status, out.replaceAll(pattern, ""), err.replaceAll(pattern, ""));
    }

    /** Fails the test unless the status is 0. */
    public Outcome checked(String script) {
        if (status != 0) {
            throw new AssertionError("status %d from:%n%s%n%s%s".formatted(status, script, out, err));
        }
        return this;
    }
}
