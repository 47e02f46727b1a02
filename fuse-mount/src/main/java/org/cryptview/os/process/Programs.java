package org.cryptview.os.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.Posix;

/** Runs other programs. No shell is involved, and paths are passed absolute, so none can pass for an option. */
public final class Programs {
    /** An ordinary user's PATH often lacks these. */
    private static final String SYSTEM_FOLDERS =
            "/usr/bin:/bin:/usr/sbin:/sbin:/opt/homebrew/opt/e2fsprogs/sbin:/usr/local/opt/e2fsprogs/sbin";

    private Programs() {}

    /**
     * By default Java starts programs through a helper in its own folder, which after an update of Java refuses the JVMs
     * that still run. A daemon could then never unmount. This must be called before the first program is started.
     */
    public static void startWithoutJavasHelper() {
        // Java 25 warns of vfork, and macOS never had it.
        boolean hasVfork = !Posix.IS_MAC && Runtime.version().feature() < 25;
        System.setProperty("jdk.lang.Process.launchMechanism", hasVfork ? "VFORK" : "FORK");
    }

    public static Optional<Path> find(String name) {
        String folders = requireNonNullElse(System.getenv("PATH"), "") + ":" + SYSTEM_FOLDERS;
        return Stream.of(folders.split(":"))
                .map(folder -> Path.of(folder, name))
                .filter(path -> path.isAbsolute() && Files.isRegularFile(path) && Files.isExecutable(path))
                .findFirst();
    }

    /** Refuses to go on without a program, and names its package. */
    public static void require(String name, String from) throws UnsupportedException {
        if (find(name).isEmpty()) {
            throw new UnsupportedException(name + " is not installed", "install the package " + from);
        }
    }

    /** Sets a command up to run in the root folder, where it keeps no mount busy. */
    public static ProcessBuilder builder(List<String> command) throws IOException {
        List<String> resolved = new ArrayList<>(command);
        String name = command.get(0);
        resolved.set(
                0,
                find(name)
                        .orElseThrow(() -> new UnsupportedException(name + " is not installed"))
                        .toString());
        return new ProcessBuilder(resolved).directory(new File("/")).redirectInput(new File("/dev/null"));
    }

    public static String run(List<String> command) throws IOException {
        return run(builder(command));
    }

    /** Returns what the program printed. If it fails, its complaint becomes the exception's message. */
    public static String run(ProcessBuilder builder) throws IOException {
        return run(builder, 0);
    }

    /** The same for a program whose statuses up to {@code worstSuccess} all mean that it has worked. */
    public static String run(ProcessBuilder builder, int worstSuccess) throws IOException {
        Process process = builder.start();
        CompletableFuture<String> complaint = collect(process.getErrorStream());
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        int status = process.onExit().join().exitValue();
        if (status > worstSuccess) {
            String text = oneLine(output + "\n" + complaint.join());
            throw new IOException(text.isEmpty() ? builder.command().get(0) + " ended with status " + status : text);
        }
        return output.strip();
    }

    /** Reads a stream on a thread of its own, so that its writer is never held up. */
    public static CompletableFuture<String> collect(InputStream stream) {
        return CompletableFuture.supplyAsync(() -> oneLine(stream), task -> new Thread(task).start());
    }

    /** All that comes from a stream, as a part of a message. */
    public static String oneLine(InputStream stream) {
        try (stream) {
            return oneLine(new String(stream.readAllBytes(), UTF_8));
        } catch (IOException e) {
            return "(its message was lost: " + e.getMessage() + ")";
        }
    }

    private static String oneLine(String text) {
        return text.strip().replaceAll("\\s*\n\\s*", "; ");
    }
}
