package org.cryptview.mount.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.user.PrintableText;

/** The daemon's log. A failing disk can fail thousands of requests a second, so a flood is cut down to a count. */
final class DaemonLog implements Consumer<String> {
    private static final int MOST_LINES_A_SECOND = 20;

    private final PrintStream stream;
    private final Path folder;
    private long second;
    private int lines;

    private DaemonLog(PrintStream stream, Path folder) {
        this.stream = stream;
        this.folder = folder;
    }

    /** A daemon in the background logs to the user's state folder, unless that cannot be written. */
    static DaemonLog open(Optional<Path> file, Optional<PrintStream> foreground, Path folder) throws IOException {
        if (file.isPresent()) {
            return new DaemonLog(appendTo(file.get()), folder);
        }
        try {
            return new DaemonLog(foreground.isPresent() ? foreground.get() : appendTo(usualFile()), folder);
        } catch (IOException noHome) {
            return new DaemonLog(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8), folder);
        }
    }

    private static Path usualFile() throws IOException {
        Path home = Path.of(requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")));
        Path state = Optional.ofNullable(System.getenv("XDG_STATE_HOME"))
                .map(Path::of)
                .filter(Path::isAbsolute)
                .orElse(home.resolve(".local/state"));
        return Files.createDirectories(state.resolve("cryptview"), PrivateFiles.FOLDER)
                .resolve("daemon.log");
    }

    private static PrintStream appendTo(Path file) throws IOException {
        return new PrintStream(new FileOutputStream(PrivateFiles.touch(file).toFile(), true), false, UTF_8);
    }

    @Override
    public synchronized void accept(String message) {
        Instant now = Instant.ofEpochSecond(System.currentTimeMillis() / 1000);
        if (now.getEpochSecond() != second) {
            if (lines > MOST_LINES_A_SECOND) {
                print(now, (lines - MOST_LINES_A_SECOND) + " more lines were left out");
            }
            second = now.getEpochSecond();
            lines = 0;
        }
        if (++lines <= MOST_LINES_A_SECOND) {
            print(now, message);
        }
    }

    private void print(Instant time, String message) {
        stream.writeBytes((PrintableText.of(iso(time) + " " + folder + ": " + message) + "\n").getBytes(UTF_8));
    }

    /** The text of {@link Instant#toString}, without the formatter that would hold up the start. */
    private static String iso(Instant time) {
        LocalDateTime utc = LocalDateTime.ofEpochSecond(time.getEpochSecond(), 0, ZoneOffset.UTC);
        return utc + (utc.getSecond() == 0 ? ":00Z" : "Z");
    }
}
