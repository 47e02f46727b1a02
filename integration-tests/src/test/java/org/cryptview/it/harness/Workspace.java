package org.cryptview.it.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The temporary folder of one run. It holds each test's folder, and a copy of the built program that is laid out as a package
 * installs it: all users can reach that, and its launcher does not look for changed sources.
 */
public final class Workspace {
    /** The checkout. */
    public static final Path ROOT = Path.of(System.getProperty("project.root"));

    private static final AtomicInteger FOLDERS = new AtomicInteger();
    private static final Deque<Runnable> AT_THE_END = new ArrayDeque<>();

    static final Path TOP = makeTop();
    static final Path INSTALLED = TOP.resolve("installed");

    /** A copy of the tests' classes and resources. */
    static final Path RESOURCES = TOP.resolve("resources");

    static {
        String script = """
                mkdir -p installed/bin; cp "$0/bin/cryptview" installed/bin; cp -a "$0/fuse-mount/target/lib" installed
                cp -R "$0/integration-tests/target/test-classes" resources
                installed/bin/cryptview --version; chmod +x resources/warm-cryptview; chmod -R a+rX installed resources
                """;
        atTheEnd(() -> Outcome.of(new ProcessBuilder("rm", "-rf", TOP.toString())));
        Runtime.getRuntime().addShutdownHook(new Thread(Workspace::end));
        Outcome.of(new ProcessBuilder("sh", "-ec", script, ROOT.toString()).directory(TOP.toFile()))
                .checked(script);
    }

    private Workspace() {}

    /** The numbers have one length, so that no folder's path begins with that of another. */
    public static Path newFolder() throws IOException {
        return openToAll(Files.createDirectory(TOP.resolve("%05d".formatted(FOLDERS.incrementAndGet()))));
    }

    /** Such tasks run in the reverse order. */
    static synchronized void atTheEnd(Runnable task) {
        AT_THE_END.push(task);
    }

    private static synchronized void end() {
        AT_THE_END.forEach(Runnable::run);
    }

    private static Path makeTop() {
        try {
            return openToAll(Files.createTempDirectory("cryptview-test").toRealPath());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path openToAll(Path folder) throws IOException {
        return Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    }
}
