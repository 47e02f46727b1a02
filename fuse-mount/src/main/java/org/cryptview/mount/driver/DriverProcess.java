package org.cryptview.mount.driver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.fstools.ProgramDriver;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.os.MountEntry;
import org.cryptview.os.process.Programs;
import org.cryptview.os.waiting.Polling;

/** The process of a {@link ProgramDriver}, and what it says. */
final class DriverProcess {
    /** The status of a process that a signal has ended is that signal's number on top of this. */
    private static final int SIGNALLED = 128;

    private static final int MOST_OUTPUT = 16 * 1024;

    private final ProgramDriver driver;
    private final Process process;
    private final ByteArrayOutputStream output = new ByteArrayOutputStream();

    private DriverProcess(ProgramDriver driver, Process process) {
        this.driver = driver;
        this.process = process;
    }

    /** Returns once the mount is there. */
    static DriverProcess start(ProgramDriver driver, Path source, List<String> options, Path folder)
            throws IOException {
        Optional<MountEntry> before = MountTable.topEntry(folder);
        DriverProcess started = new DriverProcess(
                driver,
                command(driver, source, options, folder)
                        .redirectErrorStream(true)
                        .start());
        Polling.until(() -> {
            started.readOutput();
            return !started.process.isAlive() || !MountTable.topEntry(folder).equals(before);
        });
        if (MountTable.topEntry(folder).equals(before)) {
            throw new IOException(started.complaint());
        }
        return started;
    }

    /**
     * They stay in the foreground, since they write their last data after the unmount, and must be waited for. One that
     * needs a device does not: the kernel waits for it.
     */
    private static ProcessBuilder command(ProgramDriver driver, Path source, List<String> options, Path folder)
            throws IOException {
        // At shutdown every process gets SIGTERM at once, and a driver must outlive the programs that still write to
        // it.
        // libfuse leaves a signal that is ignored as it is.
        List<String> command = new ArrayList<>(List.of("sh", "-c", "trap '' HUP INT TERM; exec \"$@\"", "sh"));
        // Into a pipe, C would hold a warning back until the program ends.
        Programs.find("stdbuf").ifPresent(program -> command.addAll(List.of(program.toString(), "-oL")));
        command.add(driver.find().orElseThrow().toString());
        command.addAll(driver.arguments());
        command.addAll(List.of("-o", String.join(",", options), driver.nameFor(source), folder.toString()));
        return Programs.builder(command).directory(source.resolveSibling(".").toFile());
    }

    /** What it has warned of so far. */
    List<String> warnings() throws IOException {
        String said = driver.mayWarn() ? said() : "";
        return said.isEmpty() ? List.of() : List.of(driver + " says: " + said);
    }

    /** Keeps the program from being held up by its own output, which may name files and so is not logged. */
    void dropFurtherOutput() {
        new Thread(
                        () -> {
                            try (InputStream stream = process.getInputStream()) {
                                stream.transferTo(OutputStream.nullOutputStream());
                            } catch (IOException ended) {
                                // There is nothing more to drop.
                            }
                        },
                        "driver-output")
                .start();
    }

    /** Why it has failed. */
    String complaint() throws IOException {
        String said = said();
        String status = process.isAlive() ? "it gives no reason" : "it ended with status " + process.exitValue();
        return said.isEmpty() ? status : said;
    }

    /** Empty once it has ended, when another process may get its number. */
    Optional<Long> pid() {
        return process.isAlive() ? Optional.of(process.pid()) : Optional.empty();
    }

    boolean wasKilled() {
        return !process.isAlive() && process.exitValue() > SIGNALLED;
    }

    private String said() throws IOException {
        readOutput();
        return output.toString(UTF_8)
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !driver.isChatter(line))
                .collect(joining(" "));
    }

    private void readOutput() throws IOException {
        byte[] more =
                process.getInputStream().readNBytes(process.getInputStream().available());
        output.write(more, 0, Math.min(more.length, MOST_OUTPUT - output.size()));
    }
}
