package org.cryptview.it.ext4;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.cryptview.it.ext4.LibSyscalls.LINUX;
import static org.cryptview.it.ext4.LibSyscalls.outcome;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.cryptview.fs.tree.FileType;

/**
 * All that a mounted tree holds, by path.
 *
 * @param foreignData the files that have bytes which were never written to them
 */
record TreeSnapshot(SortedMap<String, Entry> entries, List<String> foreignData) {
    private static final int SEEK_DATA = 3;
    private static final int SEEK_HOLE = 4;
    private static final int PIECE = 1024;
    private static final byte[] ZEROS = new byte[PIECE];

    /** A file's {@link Statx#version}, and its status, attributes and content in words. */
    record Entry(String version, String facts) {}

    static TreeSnapshot of(Path top) throws IOException {
        TreeSnapshot snapshot = new TreeSnapshot(new TreeMap<>(), new ArrayList<>());
        snapshot.add(top.toString(), "");
        return snapshot;
    }

    /** Fails with the first differences. */
    void checkSameAs(TreeSnapshot expected, String when) {
        List<String> differences = Stream.concat(entries.keySet().stream(), expected.entries.keySet().stream())
                .distinct()
                .filter(path -> !factsOf(path).equals(expected.factsOf(path)))
                .map(path -> path + "\n   is " + factsOf(path) + "\n  not " + expected.factsOf(path))
                .limit(5)
                .toList();
        if (!differences.isEmpty()) {
            throw new AssertionError(when + ", the trees differ:\n" + String.join("\n", differences));
        }
    }

    private String factsOf(String path) {
        return entries.containsKey(path) ? entries.get(path).facts() : "missing";
    }

    private void add(String top, String name) throws IOException {
        String path = top + name;
        Statx status = Statx.of(path);
        String content = switch (status.type()) {
            case REGULAR -> checksumOf(path, status);
            case SYMLINK -> Files.readSymbolicLink(Path.of(path)).toString();
            default -> "";
        };
        if (entries.put(name, new Entry(status.version(), status + ", " + attributesOf(path) + ", " + content))
                != null) {
            throw new AssertionError(path + " is listed twice");
        }
        if (status.type() == FileType.DIRECTORY) {
            try (Stream<Path> listing = Files.list(Path.of(path))) {
                for (Path child : listing.toList()) {
                    if (!child.endsWith("ballast")) {
                        add(top, name + "/" + child.getFileName());
                    }
                }
            }
        }
    }

    private static List<String> attributesOf(String path) {
        byte[] bytes = new byte[4096];
        String names = new String(bytes, 0, (int) LINUX.llistxattr(path, bytes, bytes.length), UTF_8);
        return Stream.of(names.split("\0"))
                .filter(name -> !name.isEmpty())
                .sorted()
                .map(name -> name + "="
                        + HexFormat.of().formatHex(bytes, 0, (int) LINUX.lgetxattr(path, name, bytes, bytes.length)))
                .toList();
    }

    /** Zeros count for nothing, so it does not matter which of them are holes. */
    private String checksumOf(String path, Statx status) {
        CRC32C sum = new CRC32C();
        boolean foreign = false;
        int file = LINUX.open(path, 0, 0);
        byte[] chunk = new byte[64 * PIECE];
        for (long at = LINUX.lseek(file, 0, SEEK_DATA); at >= 0; at = LINUX.lseek(file, at, SEEK_DATA)) {
            for (long hole = LINUX.lseek(file, at, SEEK_HOLE); at < hole; ) {
                int length = (int) LINUX.pread(file, chunk, Math.min(chunk.length, hole - at), at);
                if (length <= 0) {
                    throw new AssertionError("reading " + path + ": " + outcome(length));
                }
                for (int start = 0; start < length; start += PIECE) {
                    int end = Math.min(length, start + PIECE);
                    if (!Arrays.equals(chunk, start, end, ZEROS, 0, end - start)) {
                        sum.update(ByteBuffer.allocate(Long.BYTES)
                                .putLong(at + start)
                                .flip());
                        sum.update(chunk, start, end - start);
                    }
                }
                foreign |= !Workload.isOwnData(chunk, length, status.group());
                at += length;
            }
        }
        LINUX.close(file);
        if (foreign) {
            foreignData.add(path);
        }
        return "checksum " + sum.getValue();
    }
}
