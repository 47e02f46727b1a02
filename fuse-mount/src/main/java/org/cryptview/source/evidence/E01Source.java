package org.cryptview.source.evidence;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.source.HeaderFields;
import org.cryptview.source.Source;
import org.cryptview.source.SourceProbe;
import org.cryptview.storage.Storage;

/** A disk in EnCase's format, named by its first segment. Nothing writes to one, so it needs no lock. */
public record E01Source(Path path) implements Source {
    private static final String SIGNATURE = "EVF\t\r\n\u00ff\0";

    public static Optional<Source> recognise(SourceProbe candidate) throws UnsupportedException {
        if (!HeaderFields.has(candidate.first(), 0, SIGNATURE)) {
            return Optional.empty();
        }
        int segment = candidate.first().duplicate().order(LITTLE_ENDIAN).getChar(9);
        if (segment > 1) {
            throw new UnsupportedException(
                    candidate.name() + " is segment " + segment + " of an E01 image",
                    "name the first segment, which ends in .E01");
        }
        if (!candidate.name().matches("(?s).*\\.[Ees]01")) {
            throw new UnsupportedException(
                    candidate.name() + " is an E01 image, whose segments are found by their endings",
                    "give it a name that ends in .E01");
        }
        return Optional.of(new E01Source(candidate.path()));
    }

    @Override
    public String toString() {
        return path.toString();
    }

    /** The other segments lie beside this name, even if it is a link. */
    @Override
    public String address() throws IOException {
        return path.resolveSibling(".").toRealPath().resolve(path.getFileName()).toString();
    }

    @Override
    public Optional<Path> file() {
        return Optional.of(path);
    }

    /** The segments' endings go from E01 to E99, and on with EAA. */
    @Override
    public List<Path> files() throws IOException {
        String name = path.getFileName().toString();
        String segment = Pattern.quote(name.substring(0, name.length() - 3)) + "(?i:[e-z]([0-9]{2}|[a-z]{2}))";
        try (Stream<Path> beside = Files.list(path.resolveSibling("."))) {
            return beside.filter(file -> file.getFileName().toString().matches(segment))
                    .filter(Files::isRegularFile)
                    .filter(E01Source::isSegment)
                    .toList();
        }
    }

    private static boolean isSegment(Path file) {
        try (InputStream start = Files.newInputStream(file)) {
            return new String(start.readNBytes(SIGNATURE.length()), ISO_8859_1).equals(SIGNATURE);
        } catch (IOException unreadable) {
            return false;
        }
    }

    @Override
    public Optional<String> kind() {
        return Optional.of("e01");
    }

    @Override
    public Optional<String> readOnlyReason() {
        return Optional.of("it is an E01 evidence file");
    }

    @Override
    public Storage look(Resources resources) throws IOException {
        return Source.bounded(resources.add(new E01Storage(toString(), Path.of(address()))));
    }
}
