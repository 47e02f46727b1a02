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
import java.util.regex.Pattern;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.os.MountEntry;
import org.cryptview.os.process.Programs;
import org.cryptview.os.waiting.Polling;

/** A program that serves a file system through FUSE. */
final class ProgramMount {
    /** What drivers print when all is well. fusefat has no other kind of line once it has mounted. */
    private static final Pattern CHATTER = Pattern.compile(
            "Mounting read-only\\.|.*Writing to the journal is not supported\\."
                    + "|.*without recovering journal|FUSE exfat .*"
                    + "|(Version|Mounted|Cmdline options:|Mount options:|(Global o|O)wnership and|Using default user) .*");

    /** The status of a process that a signal has ended is that signal's number on top of this. */
    private static final int SIGNALLED = 128;

    private static final int MOST_OUTPUT = 16 * 1024;

    private final FileSystemDriver driver;
    private final Process process;
    private final ByteArrayOutputStream output = new ByteArrayOutputStream();

    private ProgramMount(FileSystemDriver driver, Process process) {
        this.driver = driver;
        this.process = process;
    }

    /** Returns once the mount is there. */
    static ProgramMount start(FileSystemDriver driver, Path source, List<String> options, Path folder)
            throws IOException {
        Optional<MountEntry> before = MountTable.topEntry(folder);
        ProgramMount started = new ProgramMount(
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
    private static ProcessBuilder command(FileSystemDriver driver, Path source, List<String> options, Path folder)
            throws IOException {
        // At shutdown every process gets SIGTERM at once, and a driver must outlive the programs that still write to
        // it.
        // libfuse leaves a signal that is ignored as it is.
        List<String> command = new ArrayList<>(List.of("sh", "-c", "trap '' HUP INT TERM; exec \"$@\"", "sh"));
        // Into a pipe, C would hold a warning back until the program ends.
        Programs.find("stdbuf").ifPresent(program -> command.addAll(List.of(program.toString(), "-oL")));
        command.add(Programs.find(driver.name()).orElseThrow().toString());
        command.addAll(
                switch (driver.name()) {
                    case "fuse2fs", "squashfuse" -> List.of("-f");
                    case "fusefat" -> List.of("-f", "-s");
                    default -> List.<String>of();
                });
        command.addAll(List.of("-o", String.join(",", options), nameFor(driver, source), folder.toString()));
        return Programs.builder(command).directory(source.resolveSibling(".").toFile());
    }

    /** fuse2fs takes what follows a comma or a question mark in the image's name for options. */
    private static String nameFor(FileSystemDriver driver, Path source) {
        boolean misread = driver.name().equals("fuse2fs") && source.toString().matches("(?s).*[,?\\\\].*");
        return (misread ? source.getFileName() : source).toString();
    }

    /** What it has warned of so far. */
    List<String> warnings() throws IOException {
        String said = driver.name().equals("fusefat") ? "" : said();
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
                .filter(line -> !line.isEmpty() && !CHATTER.matcher(line).matches())
                .collect(joining(" "));
    }

    private void readOutput() throws IOException {
        byte[] more =
                process.getInputStream().readNBytes(process.getInputStream().available());
        output.write(more, 0, Math.min(more.length, MOST_OUTPUT - output.size()));
    }
}
