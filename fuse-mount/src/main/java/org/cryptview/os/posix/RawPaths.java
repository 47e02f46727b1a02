package org.cryptview.os.posix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Files by the bytes of their paths, which need be no text, and what Java does not tell or set of them. */
public final class RawPaths {
    private static final int LONGEST_LINK = 4096;

    /** Linux's limit, both for a value and for the list of names. */
    private static final int LONGEST_ATTRIBUTE = 65_536;

    private static final int AT_FDCWD = Posix.IS_MAC ? -2 : -100;
    private static final int AT_SYMLINK_NOFOLLOW = Posix.IS_MAC ? 0x20 : 0x100;

    private RawPaths() {}

    /** As ISO-8859-1. Java gives away the bytes of a path that is not UTF-8 only in a URI, which makes it absolute. */
    public static String bytesOf(Path path) {
        String text = path.toString();
        return text.indexOf('\ufffd') < 0
                ? new String(text.getBytes(UTF_8), ISO_8859_1)
                : URLDecoder.decode(
                        path.toUri().getRawPath().replace("+", "%2B").replaceFirst("/$", ""), ISO_8859_1);
    }

    /** The target of a symbolic link, as ISO-8859-1. */
    public static String readLink(Path link) throws IOException {
        byte[] target = new byte[LONGEST_LINK];
        return new String(
                target, 0, checked(Posix.libc().readlink(terminated(link), target, target.length), link), ISO_8859_1);
    }

    /** Exact for any time, and for any type of file. A link is not followed. */
    public static void setTimes(Path file, Instant accessed, Instant modified) throws IOException {
        long[] times = {accessed.getEpochSecond(), accessed.getNano(), modified.getEpochSecond(), modified.getNano()};
        checked(Posix.libc().utimensat(AT_FDCWD, terminated(file), times, AT_SYMLINK_NOFOLLOW), file);
    }

    /** The extended attributes, of which macOS has none that Linux would know. A link is not followed. */
    public static Map<String, byte[]> attributes(Path file) throws IOException {
        Map<String, byte[]> attributes = new LinkedHashMap<>();
        LibC libc = Posix.libc();
        long length = Posix.IS_MAC ? 0 : libc.llistxattr(terminated(file), new byte[0], 0);
        if (length == 0 || (length < 0 && Errno.EOPNOTSUPP.isLast())) {
            return attributes;
        }
        byte[] bytes = new byte[LONGEST_ATTRIBUTE];
        String names =
                new String(bytes, 0, checked(libc.llistxattr(terminated(file), bytes, bytes.length), file), ISO_8859_1);
        for (String name : Pattern.compile("\0").splitAsStream(names).toList()) {
            long size = libc.lgetxattr(terminated(file), (name + "\0").getBytes(ISO_8859_1), bytes, bytes.length);
            attributes.put(name, Arrays.copyOf(bytes, checked(size, file)));
        }
        return attributes;
    }

    static byte[] terminated(Path path) {
        return (bytesOf(path) + "\0").getBytes(ISO_8859_1);
    }

    private static int checked(long result, Path file) throws IOException {
        if (result < 0) {
            int errno = Posix.errno();
            throw new FileSystemException(file.toString(), null, Posix.libc().strerror(errno));
        }
        return (int) result;
    }
}
