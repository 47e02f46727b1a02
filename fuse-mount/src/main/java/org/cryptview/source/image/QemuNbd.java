package org.cryptview.source.image;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.os.process.Programs;
import org.cryptview.os.process.Resources;
import org.cryptview.os.waiting.Polling;
import org.cryptview.source.nbd.LibNbd;
import org.cryptview.source.nbd.NbdConnection;
import org.cryptview.source.nbd.NbdStorage;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;

/** A qemu-nbd that serves one image to this process alone, and ends with it. */
final class QemuNbd implements Closeable {
    /**
     * Runs the server in a process group of its own, and with the signals that would end it blocked: at shutdown every
     * process gets SIGTERM at once, and the server must outlive the file system above it. It ends when its clients have
     * left, however this process ends, and first writes out what it holds. One that never had a client still has its
     * socket, and is killed when standard input ends. The arguments are the private folder and the command.
     */
    private static final String KEEPER = """
            folder=$1; shift
            trap '' HUP INT QUIT PIPE TERM
            if env --block-signal=TERM true 2>/dev/null; then
              set -- env --block-signal=HUP,INT,TERM "$@"
            elif command -v perl >/dev/null; then
              set -- perl -MPOSIX -e 'sigprocmask(SIG_BLOCK, POSIX::SigSet->new(SIGHUP, SIGINT, SIGTERM)); exec @ARGV' "$@"
            fi
            set -m
            "$@" </dev/null & server=$!
            { read -r; [[ -e $folder/pid && ! -e $folder/socket ]] || kill -9 $server; } >/dev/null 2>&1 & watcher=$!
            set +m
            wait $server 2>/dev/null; status=$?
            exec 2>/dev/null
            kill -9 $watcher
            command -p rm -rf -- "$folder"
            exit $status
            """;

    /** So that several requests are copied at once. Sixteen were no faster. */
    private static final int CONNECTIONS = 4;

    /**
     * qemu-nbd allocates a buffer for each request. Left to itself, glibc gives each large one back to the kernel, and
     * faulting its pages in again takes a quarter of the time of a write.
     */
    private static final Map<String, String> KEEP_BUFFERS =
            Map.of("MALLOC_MMAP_THRESHOLD_", "" + (32 << 20), "MALLOC_TRIM_THRESHOLD_", "" + (64 << 20));

    private static final int LONGEST_COMPLAINT = 1 << 16;
    private static final Duration TIME_TO_COMPLAIN = Duration.ofSeconds(2);

    private final String name;
    private final String image;
    private final Path socket;
    private final Path pidFile;
    private final Process keeper;
    private final StringBuilder said = new StringBuilder();
    private final CompletableFuture<Void> saidAll;
    private boolean hasWrites;

    /** What the image is opened for. */
    enum Use {
        LOOK,
        READ,
        WRITE,
        WRITE_AND_DISCARD;

        boolean writes() {
            return this == WRITE || this == WRITE_AND_DISCARD;
        }
    }

    private QemuNbd(String name, String image, List<String> options) throws IOException {
        this.name = name;
        this.image = image;
        Path program = Programs.find("qemu-nbd")
                .orElseThrow(() -> new UnsupportedException(
                        "opening " + name + " needs qemu-nbd, which is not installed",
                        "install the package qemu-utils (Homebrew: qemu)"));
        ProcessBuilder builder = Programs.builder(List.of("bash", "-p", "-c", KEEPER, "cryptview"));
        KEEP_BUFFERS.forEach(builder.environment()::putIfAbsent);
        Path folder = privateFolder();
        socket = folder.resolve("socket");
        pidFile = folder.resolve("pid");
        List<String> command = builder.command();
        command.addAll(List.of(folder.toString(), program.toString(), "--socket=" + socket, "--pid-file=" + pidFile));
        command.add("--shared=" + CONNECTIONS);
        command.addAll(options);
        command.addAll(List.of("--", image));
        try {
            keeper = builder.redirectInput(ProcessBuilder.Redirect.PIPE)
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException e) {
            Files.delete(folder);
            throw e;
        }
        saidAll = CompletableFuture.runAsync(this::listen, task -> {
            Thread thread = new Thread(task, "qemu-nbd");
            thread.setDaemon(true);
            thread.start();
        });
    }

    /**
     * Serves an image until {@code resources} are closed.
     *
     * @param name what messages call it
     * @param image what qemu does, with every format in it
     */
    static Storage open(String name, String image, Use use, Resources resources) throws IOException {
        return open(name, image, use, use.writes() ? "--discard=unmap" : "--read-only", List.of(), resources);
    }

    /** The bytes at any address that qemu can read, as they are. */
    static Storage openUrl(String url, Resources resources) throws IOException {
        return open(PrintableText.of(url), url, Use.LOOK, "--read-only", List.of("--format=raw"), resources);
    }

    private static Storage open(
            String name, String image, Use use, String access, List<String> more, Resources resources)
            throws IOException {
        LibNbd library = NbdConnection.library(name);
        List<String> options = new ArrayList<>(more);
        options.add(access);
        QemuNbd server = resources.add(new QemuNbd(name, image, options));
        List<NbdConnection> connections = server.connect(library, use == Use.LOOK ? 1 : CONNECTIONS, resources);
        server.hasWrites = use.writes();
        return NbdStorage.open(name, connections, use.writes(), use == Use.WRITE_AND_DISCARD, server::complaint);
    }

    private static Path privateFolder() throws UnsupportedException {
        try {
            return Files.createTempDirectory("cryptview-nbd", PrivateFiles.FOLDER)
                    .toAbsolutePath();
        } catch (IOException e) {
            throw new UnsupportedException(
                    "cannot make a folder for qemu-nbd's socket in " + System.getProperty("java.io.tmpdir") + ": "
                            + Failure.reason(e),
                    "set TMPDIR to a folder that you can write to");
        }
    }

    private List<NbdConnection> connect(LibNbd library, int wanted, Resources resources) throws IOException {
        Polling.until(() -> Files.exists(pidFile) || !keeper.isAlive());
        List<NbdConnection> connections = new ArrayList<>();
        try {
            do {
                connections.add(resources.add(NbdConnection.toSocket(library, socket)));
            } while (connections.size() < wanted && connections.get(0).export().sharesCache());
        } catch (IOException e) {
            // A server that has refused the image is ending by itself, and must get to say why.
            Polling.until(TIME_TO_COMPLAIN, () -> !keeper.isAlive());
            stop();
            String words = complaint();
            if (words.matches(".*Failed to (get .*lock|lock byte).*")) {
                throw new BusyException(name + " is in use: " + words, "'cryptview status' lists what is mounted");
            }
            throw new IOException("cannot open " + name + ": " + (words.isEmpty() ? Failure.reason(e) : words), e);
        }
        // From here on, not even this user's other programs can connect.
        Files.deleteIfExists(socket);
        return connections;
    }

    private void listen() {
        try (Reader output = new InputStreamReader(keeper.getInputStream(), UTF_8)) {
            char[] text = new char[4096];
            for (int count = output.read(text); count >= 0; count = output.read(text)) {
                note(new String(text, 0, count));
            }
        } catch (IOException e) {
            note("(the rest was lost: " + e.getMessage() + ")");
        }
    }

    private synchronized void note(String text) {
        if (said.length() < LONGEST_COMPLAINT) {
            said.append(text);
        }
    }

    /** What the server has said so far, on one line. */
    private synchronized String complaint() {
        return PrintableText.of(said.toString().replace(image, name).strip().replaceAll("\\s*\n\\s*", "; "));
    }

    private int stop() throws IOException {
        keeper.getOutputStream().close();
        int status = keeper.onExit().join().exitValue();
        saidAll.join();
        return status;
    }

    /** Returns once the server has let go of the image. */
    @Override
    public void close() throws IOException {
        int status = stop();
        // It ends with status 0 even if it has failed to write its tables.
        if (hasWrites && (status != 0 || complaint().contains("Failed"))) {
            throw new IOException("the qemu-nbd that wrote to " + name + " ended with status " + status
                    + (complaint().isEmpty() ? "" : ", and said: " + complaint()));
        }
    }
}
