package org.cryptview.source.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.os.posix.Resources;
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
    private static final Pattern RELATIVE_SOCKET = Pattern.compile("([?&]socket=)(?!/|%2[fF])");
    private static final String READ_ONLY = "the server exports it read-only";

    private final String uri;

    /** Known from the first connection on. */
    private NbdConnection.@Nullable Export export;

    private NbdSource(String uri) {
        this.uri = uri;
    }

    public static Optional<Source> recognise(SourceProbe candidate) {
        String name = candidate.name();
        boolean isUri = name.startsWith("nbd://") || name.startsWith("nbd+unix://");
        return isUri ? Optional.of(new NbdSource(name)) : Optional.empty();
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
        if (export == null) {
            try {
                connect().close();
            } catch (IOException reportedOnOpening) {
                return Optional.empty();
            }
        }
        return Optional.ofNullable(export)
                .filter(NbdConnection.Export::readOnly)
                .map(known -> READ_ONLY);
    }

    @Override
    public Storage look(Resources resources) throws IOException {
        return claim(List.of(), false, resources);
    }

    /** One connection, since a server may take only so many, and does not say how many. */
    @Override
    public Storage claim(List<Run> runs, boolean writing, Resources resources) throws IOException {
        NbdConnection connection = resources.add(connect());
        if (writing && connection.export().readOnly()) {
            throw Sources.unwritable(this, READ_ONLY);
        }
        return Source.bounded(new NbdStorage(uri, List.of(connection), writing, true, () -> ""));
    }

    private NbdConnection connect() throws IOException {
        LibNbd library = NbdConnection.library(uri);
        try {
            NbdConnection connection = NbdConnection.toUri(library, uri);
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
