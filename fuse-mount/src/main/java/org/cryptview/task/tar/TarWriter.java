package org.cryptview.task.tar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.zip.ZipEncoding;
import org.apache.commons.compress.archivers.zip.ZipEncodingHelper;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.storage.Run;

/** Writes a tar stream in the PAX format, as GNU tar, bsdtar and Docker read it. A sparse file is in GNU's format 1.0. */
public final class TarWriter {
    public static final int BLOCK = 512;

    static final ZipEncoding BYTES_AS_THEY_ARE = ZipEncodingHelper.getZipEncoding(ISO_8859_1);

    /** What readers take for one unit. */
    private static final int RECORD = 20 * BLOCK;

    /* The largest that a header's own fields hold. */
    private static final int LONGEST_NAME = 99;
    private static final long LARGEST_ID = TarConstants.MAXID;
    private static final long LARGEST_NUMBER = TarConstants.MAXSIZE;

    private final WritableByteChannel output;
    private final ByteBuffer waiting = ByteBuffer.allocateDirect(128 * 1024);
    private long written;

    public TarWriter(WritableByteChannel output) {
        this.output = output;
    }

    public void writeHardLink(FilePath path, FileStatus file, FilePath firstName) throws IOException {
        writeHeader(path.latin1(), TarConstants.LF_LINK, file, firstName.latin1(), 0, new PaxRecords());
    }

    /** A folder, a symbolic link, a device or a pipe. */
    public void writeSpecial(
            FilePath path, FileStatus file, Optional<FilePath> linkTarget, Map<String, byte[]> attributes)
            throws IOException {
        PaxRecords extended = new PaxRecords();
        extended.addAttributes(attributes);
        byte kind = switch (file.type()) {
            case DIRECTORY -> TarConstants.LF_DIR;
            case SYMLINK -> TarConstants.LF_SYMLINK;
            case CHARACTER_DEVICE -> TarConstants.LF_CHR;
            case BLOCK_DEVICE -> TarConstants.LF_BLK;
            default -> TarConstants.LF_FIFO;
        };
        String name = path.latin1() + (kind == TarConstants.LF_DIR ? "/" : "");
        writeHeader(name, kind, file, linkTarget.map(FilePath::latin1).orElse(""), 0, extended);
    }

    /** The bytes of the pieces must follow, and then {@link #endFile}. All between them is holes. */
    public void beginFile(FilePath path, FileStatus file, List<Run> pieces, Map<String, byte[]> attributes)
            throws IOException {
        PaxRecords extended = new PaxRecords();
        extended.addAttributes(attributes);
        long stored = pieces.stream().mapToLong(Run::length).sum();
        if (stored == file.size()) {
            writeHeader(path.latin1(), TarConstants.LF_NORMAL, file, "", stored, extended);
            return;
        }
        extended.add("GNU.sparse.major", 1);
        extended.add("GNU.sparse.minor", 0);
        extended.add("GNU.sparse.name", path.latin1());
        extended.add("GNU.sparse.realsize", file.size());
        declareCharset(extended, path.latin1());
        // A last piece of no length gives the file its size.
        byte[] map = Stream.concat(pieces.stream(), Stream.of(new Run(file.size(), 0)))
                .map(piece -> piece.start() + "\n" + piece.length() + "\n")
                .collect(joining("", (pieces.size() + 1) + "\n", ""))
                .getBytes(US_ASCII);
        String standIn = "GNUSparseFile.0/" + Long.toUnsignedString(file.id().number());
        writeHeader(
                standIn,
                TarConstants.LF_NORMAL,
                file,
                "",
                map.length + Math.floorMod(-map.length, BLOCK) + stored,
                extended);
        write(ByteBuffer.wrap(map));
        padTo(BLOCK);
    }

    public void write(ByteBuffer bytes) throws IOException {
        written += bytes.remaining();
        if (bytes.remaining() > waiting.remaining()) {
            flush();
        }
        if (bytes.remaining() > waiting.remaining()) {
            send(bytes);
        } else {
            waiting.put(bytes);
        }
    }

    public void endFile() throws IOException {
        padTo(BLOCK);
    }

    public void finish() throws IOException {
        write(ByteBuffer.allocate(2 * BLOCK));
        padTo(RECORD);
        flush();
    }

    /** What the header's own fields cannot hold goes into an extended one before it. */
    private void writeHeader(String name, byte kind, FileStatus file, String linkName, long size, PaxRecords extended)
            throws IOException {
        TarArchiveEntry header = new TarArchiveEntry(fitted(name, "path", extended), kind, true);
        header.setLinkName(fitted(linkName, "linkpath", extended));
        header.setMode(file.permissions());
        header.setUserId(fitted(Integer.toUnsignedLong(file.user()), LARGEST_ID, "uid", extended));
        header.setGroupId(fitted(Integer.toUnsignedLong(file.group()), LARGEST_ID, "gid", extended));
        header.setSize(fitted(size, LARGEST_NUMBER, "size", extended));
        header.setDevMajor(file.major());
        header.setDevMinor(file.minor());
        long seconds = Math.max(0, Math.min(LARGEST_NUMBER, file.modified().getEpochSecond()));
        if (!file.modified().equals(Instant.ofEpochSecond(seconds))) {
            extended.addTime("mtime", file.modified());
        }
        if (extended.count() > 0) {
            byte[] records = extended.bytes();
            TarArchiveEntry before = new TarArchiveEntry("PaxHeaders/0", TarConstants.LF_PAX_EXTENDED_HEADER_LC);
            before.setSize(records.length);
            writeBlock(before, seconds);
            write(ByteBuffer.wrap(records));
            padTo(BLOCK);
        }
        writeBlock(header, seconds);
    }

    private void writeBlock(TarArchiveEntry header, long seconds) throws IOException {
        byte[] block = new byte[BLOCK];
        header.setModTime(FileTime.from(Instant.ofEpochSecond(seconds)));
        header.writeEntryHeader(block, BYTES_AS_THEY_ARE, false);
        write(ByteBuffer.wrap(block));
    }

    /** A cut name must not end in a slash, which would make it a folder's. */
    private static String fitted(String name, String key, PaxRecords extended) {
        if (name.length() <= LONGEST_NAME) {
            return name;
        }
        extended.add(key, name);
        declareCharset(extended, name);
        return name.substring(0, LONGEST_NAME - 1) + "~";
    }

    private static long fitted(long number, long largest, String key, PaxRecords extended) {
        if (number > largest) {
            extended.add(key, number);
        }
        return number > largest ? 0 : number;
    }

    private static void declareCharset(PaxRecords extended, String name) {
        if (!FilePath.of(new FilePath(name).toString()).latin1().equals(name)) {
            extended.add("hdrcharset", "BINARY");
        }
    }

    private void padTo(int unit) throws IOException {
        write(ByteBuffer.allocate(Math.floorMod(-written, unit)));
    }

    /** Hands on what is waiting. */
    public void flush() throws IOException {
        send(waiting.flip());
        waiting.clear();
    }

    private void send(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            output.write(bytes);
        }
    }
}
