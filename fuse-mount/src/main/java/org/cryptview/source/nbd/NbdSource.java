package org.cryptview.source.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.os.process.Resources;
import org.cryptview.source.Source;
import org.cryptview.source.SourceProbe;
import org.cryptview.source.Sources;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.jspecify.annotations.Nullable;

/** An export of somebody else's NBD server. No lock reaches there. */
public final class NbdSource implements Source {
    /** With its relatives: over TLS, and through vsock or ssh. */
    private static final Pattern ANY_URI = Pattern.compile("(?s)(nbds?(?:\\+[a-z]+)?)://.*");

    private static final Pattern RELATIVE_SOCKET = Pattern.compile("([?&]socket=)(?!/|%2[fF])");
    private static final String READ_ONLY = "the server exports it read-only";

    private static final Duration TIME_TO_GREET = Duration.ofSeconds(10);
    private static final Duration LEAST_TIME_TO_GREET = Duration.ofMillis(200);

    /** Servers have some threads for each connection, and nbdkit's sixteen are soon all waiting. */
    private static final int CONNECTIONS = 4;

    private final String uri;

    /** Known from the first connection on. */
    private NbdConnection.@Nullable Export export;

    private NbdSource(String uri) {
        this.uri = uri;
    }

    public static Optional<Source> recognise(SourceProbe candidate) throws Failure {
        String name = candidate.name();
        Matcher uri = ANY_URI.matcher(name);
        if (!uri.matches()) {
            return Optional.empty();
        }
        if (!List.of("nbd", "nbd+unix").contains(uri.group(1))) {
            throw new Failure(
                    ExitCode.NO_CONTAINER,
                    uri.group(1) + ":// is not supported: of NBD's addresses, only nbd:// and nbd+unix:// are",
                    RelayHint.of(new NbdSource(name).address()));
        }
        return Optional.of(new NbdSource(name));
    }

    @Override
    public String toString() {
        return uri;
    }

    @Override
    public String address() {
        String here = URLEncoder.encode(Path.of("").toAbsolutePath() + "/", UTF_8)
                .replace("+", "%20")
                .replace("%2F", "/");
        return RELATIVE_SOCKET.matcher(uri).replaceFirst("$1" + Matcher.quoteReplacement(here));
    }

    @Override
    public Optional<Path> file() {
        return Optional.empty();
    }

    @Override
    public Optional<String> kind() {
        return Optional.of("nbd");
    }

    @Override
    public Optional<String> readOnlyReason() {
        return offer().filter(NbdConnection.Export::readOnly).map(known -> READ_ONLY);
    }

    @Override
    public Optional<String> warningForWriter() {
        return offer().filter(known -> !known.readOnly() && !known.flushes())
                .map(
                        known -> "the server of " + uri + " offers no flush, "
                                + (known.forcesWrites()
                                        ? "so each write waits for its disk (FUA), which is slow"
                                        : "and no FUA: if it crashes or loses power, even synced writes may be lost, and the container damaged"));
    }

    private Optional<NbdConnection.Export> offer() {
        if (export == null) {
            try {
                connect().close();
            } catch (IOException reportedOnOpening) {
                return Optional.empty();
            }
        }
        return Optional.ofNullable(export);
    }

    @Override
    public Storage look(Resources resources) throws IOException {
        return NbdStorage.look(uri, resources.add(connect()));
    }

    @Override
    public Storage claim(List<Run> runs, boolean writing, Resources resources) throws IOException {
        long start = System.nanoTime();
        NbdConnection connection = resources.add(connect());
        Duration handshake = Duration.ofNanos(System.nanoTime() - start);
        if (writing && connection.export().readOnly()) {
            throw Sources.unwritable(this, READ_ONLY);
        }
        return NbdStorage.open(
                uri, withMore(connection, LEAST_TIME_TO_GREET.plus(handshake), resources), writing, true, () -> "");
    }

    /**
     * A server that allows several connections does not say how many, and lets one too many wait. They are all made now: later,
     * the address might lead to another server.
     */
    private List<NbdConnection> withMore(NbdConnection first, Duration patience, Resources resources) {
        List<NbdConnection> connections = new ArrayList<>(List.of(first));
        try {
            while (first.export().sharesCache() && connections.size() < CONNECTIONS) {
                NbdConnection next = resources.add(NbdConnection.toUri(NbdConnection.library(uri), uri, patience));
                if (!next.export().equals(first.export())) {
                    break;
                }
                connections.add(next);
            }
        } catch (IOException takesNoMore) {
            // Those that it has taken carry any number of requests.
        }
        return connections;
    }

    private NbdConnection connect() throws IOException {
        LibNbd library = NbdConnection.library(uri);
        try {
            NbdConnection connection = NbdConnection.toUri(library, uri, TIME_TO_GREET);
            export = connection.export();
            return connection;
        } catch (IOException e) {
            throw new Failure(
                    ExitCode.NO_CONTAINER,
                    "cannot open " + uri + ": " + Failure.reason(e),
                    "the server must be running, and take several clients: give qemu-nbd --persistent --shared=0");
        }
    }
}
