package org.cryptview.task.tar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.storage.Run;
import org.cryptview.task.incoming.IncomingFile;
import org.cryptview.user.Failure;

/** Reads a tar stream as GNU tar, bsdtar and Docker write it: ustar, PAX, and GNU's long names and sparse files. */
final class TarReader {
    private static final int MOST_GLOBAL_RECORDS = 1000;
    private static final byte GNU_FOLDER_DUMP = 'D';
    private static final byte GNU_VOLUME_LABEL = 'V';
    private static final byte SOLARIS_EXTENDED_HEADER = 'X';

    private final String name;
    private final TarInput input;
    private final PaxRecords global = new PaxRecords();

    TarReader(String name, InputStream stream) {
        this.name = name;
        this.input = new TarInput(name, stream);
    }

    /** A stream that ends before its end mark is refused: whatever wrote it may have failed. */
    void forEach(IOConsumer<IncomingFile> action) throws IOException {
        PaxRecords own = new PaxRecords();
        for (Optional<TarArchiveEntry> next = input.header(); next.isPresent(); next = input.header()) {
            TarArchiveEntry header = next.get();
            switch (header.getLinkFlag()) {
                case TarConstants.LF_PAX_EXTENDED_HEADER_LC, SOLARIS_EXTENDED_HEADER -> parse(own, textOf(header));
                case TarConstants.LF_PAX_GLOBAL_EXTENDED_HEADER -> parse(global, textOf(header));
                case TarConstants.LF_GNUTYPE_LONGNAME ->
                    own.add("path", textOf(header).split("\0", -1)[0]);
                case TarConstants.LF_GNUTYPE_LONGLINK ->
                    own.add("linkpath", textOf(header).split("\0", -1)[0]);
                case GNU_VOLUME_LABEL -> textOf(header);
                default -> {
                    PaxRecords all = new PaxRecords();
                    all.addAll(global);
                    all.addAll(own);
                    readFile(header, all, action);
                    own = new PaxRecords();
                }
            }
            check(own::checkLimits);
            if (global.count() > MOST_GLOBAL_RECORDS) {
                throw input.damaged("its global headers have more than " + MOST_GLOBAL_RECORDS + " records");
            }
        }
    }

    private void parse(PaxRecords records, String text) throws IOException {
        check(() -> records.parse(text));
    }

    private void check(IORunnable step) throws IOException {
        try {
            step.run();
        } catch (DamagedException e) {
            throw input.damaged(Failure.reason(e));
        }
    }

    private String textOf(TarArchiveEntry header) throws IOException {
        if (header.getSize() > PaxRecords.LARGEST) {
            throw input.damaged("an extended header is larger than 16 MiB");
        }
        long end = input.position() + header.getSize();
        String text = new String(input.read((int) header.getSize()), ISO_8859_1);
        input.skipToBlockAfter(end);
        return text;
    }

    private void readFile(TarArchiveEntry header, PaxRecords extended, IOConsumer<IncomingFile> action)
            throws IOException {
        FilePath path = new FilePath(
                extended.text("GNU.sparse.name").or(() -> extended.text("path")).orElse(header.getName()));
        String origin = path + " in " + name;
        IncomingFile file;
        long end;
        try {
            FileType type = typeOf(header, path);
            boolean hasData = (type == FileType.REGULAR && !header.isLink()) || header.getLinkFlag() == GNU_FOLDER_DUMP;
            List<Run> oldMap = TarData.oldGnuMap(header, input);
            end = input.position() + (hasData ? extended.number("size", header.getSize()) : 0);
            Optional<IncomingFile.Data> data = hasData && type == FileType.REGULAR
                    ? Optional.of(TarData.of(header, extended, oldMap, input, end))
                    : Optional.empty();
            file = describe(header, extended, path, origin, type, data);
        } catch (ContainerException e) {
            throw new Failure(
                    "cannot read " + origin + ": " + Failure.reason(e), e.hint().orElse(null));
        }
        action.accept(file);
        input.skipToBlockAfter(end);
    }

    private static IncomingFile describe(
            TarArchiveEntry header,
            PaxRecords extended,
            FilePath path,
            String origin,
            FileType type,
            Optional<IncomingFile.Data> data)
            throws IOException {
        FilePath link = new FilePath(extended.text("linkpath").orElse(header.getLinkName()));
        NewFile inode = new NewFile(
                type.modeBits() | (header.getMode() & FileStatus.PERMISSION_BITS),
                0,
                within(extended.number("uid", header.getLongUserId()), Integer.SIZE, "owner"),
                within(extended.number("gid", header.getLongGroupId()), Integer.SIZE, "group"),
                type.isDevice()
                        ? FileStatus.deviceOf(
                                within(extended.number("SCHILY.devmajor", header.getDevMajor()), 12, "major number"),
                                within(extended.number("SCHILY.devminor", header.getDevMinor()), 20, "minor number"))
                        : 0,
                Optional.of(link).filter(target -> type == FileType.SYMLINK));
        Instant modified = extended.time("mtime", header.getLastModifiedTime().toInstant());
        return new IncomingFile(
                stepsOf(path),
                origin,
                inode,
                extended.time("atime", modified),
                modified,
                extended.attributes(),
                header.isLink() ? Optional.of(stepsOf(link)) : Optional.empty(),
                data);
    }

    /** The oldest format marks a folder only by the slash at its end. */
    private static FileType typeOf(TarArchiveEntry header, FilePath path) throws UnsupportedException {
        return switch (header.getLinkFlag()) {
            case TarConstants.LF_NORMAL, TarConstants.LF_OLDNORM ->
                path.latin1().endsWith("/") ? FileType.DIRECTORY : FileType.REGULAR;
            case TarConstants.LF_LINK, TarConstants.LF_CONTIG, TarConstants.LF_GNUTYPE_SPARSE -> FileType.REGULAR;
            case TarConstants.LF_DIR, GNU_FOLDER_DUMP -> FileType.DIRECTORY;
            case TarConstants.LF_SYMLINK -> FileType.SYMLINK;
            case TarConstants.LF_CHR -> FileType.CHARACTER_DEVICE;
            case TarConstants.LF_BLK -> FileType.BLOCK_DEVICE;
            case TarConstants.LF_FIFO -> FileType.PIPE;
            default ->
                throw new UnsupportedException(
                        "it has the type '" + (char) header.getLinkFlag() + "', which cryptview does not know");
        };
    }

    /** A slash in front is dropped, as tar drops it. */
    private static List<FileName> stepsOf(FilePath path) throws UnsupportedException {
        List<FileName> steps =
                path.steps().stream().filter(step -> !step.equals(FileName.DOT)).toList();
        if (!steps.stream().allMatch(FileName::isOrdinary)) {
            throw new UnsupportedException("its path has '..' or a zero in it");
        }
        return steps;
    }

    private static int within(long number, int bits, String field) throws UnsupportedException {
        if (number >>> bits != 0) {
            throw new UnsupportedException("Linux has no such " + field + ": " + number);
        }
        return (int) number;
    }
}
