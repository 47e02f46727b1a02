package org.cryptview.task.extract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;

/**
 * A file to be made. A name in a file system is any bytes, which a Java string cannot always stand for.
 *
 * @param bytes those of its absolute path, as ISO-8859-1
 */
record TargetPath(String bytes, Path path) {
    private static final int NAME_MAX = 255;

    static TargetPath of(Path folder) throws IOException {
        Path real = folder.toRealPath();
        return new TargetPath(FilePath.of(real.toString()).latin1(), real);
    }

    TargetPath child(FileName name) {
        if (!name.isOrdinary()) {
            throw new IllegalArgumentException("a name would lead out of " + this);
        }
        return new TargetPath(bytes + "/" + name.latin1(), path.resolve(asPath(name)));
    }

    /** Windows' names can have three times as many bytes as Linux allows. A Mac takes them, so the host is asked. */
    boolean hasTooLongAName() {
        return bytes.length() - bytes.lastIndexOf('/') - 1 > NAME_MAX
                && !Files.exists(path, NOFOLLOW_LINKS)
                && !Files.notExists(path, NOFOLLOW_LINKS);
    }

    /** Java makes a path of arbitrary bytes only from a URI, which is slow. */
    private static Path asPath(FileName name) {
        if (US_ASCII.newEncoder().canEncode(name.latin1())) {
            return Path.of(name.latin1());
        }
        String escaped = HexFormat.of().withPrefix("%").formatHex(name.latin1().getBytes(ISO_8859_1));
        return Path.of(URI.create("file:///" + escaped)).getFileName();
    }

    /** The path as a C string. */
    byte[] terminated() {
        return (bytes + "\0").getBytes(ISO_8859_1);
    }

    @Override
    public String toString() {
        return new String(bytes.getBytes(ISO_8859_1), UTF_8);
    }
}
