package org.cryptview.task.extract;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.Run;
import org.cryptview.task.files.FileReading;
import org.cryptview.task.files.Omissions;
import org.cryptview.task.files.TreeWalk;
import org.cryptview.task.tar.TarWriter;
import org.cryptview.user.Failure;
import org.cryptview.user.User;

/** Writes files to a tar stream, with their owners, devices, links, holes and extended attributes. */
final class TarCopier implements TreeWalk.Visitor {
    /** The map of a sparse file comes before its data. Beyond so many pieces, its holes are written as zeros. */
    private static final int MOST_PIECES = 500_000;

    private final Vfs files;
    private final FileReading reading;
    private final TarWriter tar;
    private final Omissions omissions;
    private final LongConsumer progress;
    private final User user;
    private final Map<FileId, FilePath> firstNames = new HashMap<>();

    TarCopier(Vfs files, TarWriter tar, Omissions omissions, LongConsumer progress, User user) {
        this.files = files;
        this.reading = new FileReading(files);
        this.tar = tar;
        this.omissions = omissions;
        this.progress = progress;
        this.user = user;
    }

    @Override
    public boolean enter(TreeWalk.Visit file) throws IOException {
        FileStatus status = file.status();
        FilePath first = firstNames.get(status.id());
        if (status.type() == FileType.SOCKET) {
            user.warn("left out " + file.path() + ": tar has no sockets");
        } else if (first != null) {
            tar.writeHardLink(file.path(), status, first);
        } else if (status.type() == FileType.REGULAR) {
            writeRegular(file);
        } else {
            Optional<FilePath> target =
                    status.type() == FileType.SYMLINK ? Optional.of(files.readLink(status.id())) : Optional.empty();
            tar.writeSpecial(file.path(), status, target, attributesOf(file));
        }
        if (status.type() != FileType.DIRECTORY && status.type() != FileType.SOCKET && status.links() > 1) {
            firstNames.putIfAbsent(status.id(), file.path());
        }
        return true;
    }

    /** The header waits for the first bytes, so that a file which cannot be read at all is just left out. */
    private void writeRegular(TreeWalk.Visit file) throws IOException {
        FileStatus status = file.status();
        List<Run> pieces = piecesOf(status);
        Map<String, byte[]> attributes = attributesOf(file);
        AtomicBoolean begun = new AtomicBoolean();
        IORunnable begin = () -> {
            if (!begun.getAndSet(true)) {
                tar.beginFile(file.path(), status, pieces, attributes);
            }
        };
        try {
            for (Run piece : pieces) {
                reading.read(status.id(), piece, (position, bytes) -> {
                    begin.run();
                    progress.accept(bytes.remaining());
                    tar.write(bytes);
                });
            }
        } catch (IOException e) {
            if (begun.get() && Omissions.concernsOneFile(e)) {
                // Cut between two files, it would pass for whole.
                tar.flush();
                throw new Failure(
                        "cannot extract " + file.path() + ", so the tar stream breaks off in it: " + Failure.reason(e),
                        "extracting into a folder goes on past a damaged file");
            }
            throw e;
        }
        begin.run();
        tar.endFile();
    }

    /** GNU tar takes each piece but the last for whole blocks. */
    private List<Run> piecesOf(FileStatus file) throws IOException {
        List<Run> pieces = new ArrayList<>();
        Optional<Run> data = reading.dataFrom(file, 0);
        while (data.isPresent() && pieces.size() < MOST_PIECES) {
            long start = data.get().start() - data.get().start() % TarWriter.BLOCK;
            long end = Math.min(
                    file.size(), data.get().end() + Math.floorMod(-data.get().end(), TarWriter.BLOCK));
            pieces.add(new Run(start, end - start));
            data = reading.dataFrom(file, end);
        }
        return data.isPresent() ? List.of(new Run(0, file.size())) : pieces;
    }

    private Map<String, byte[]> attributesOf(TreeWalk.Visit file) throws IOException {
        Map<String, byte[]> attributes = new TreeMap<>();
        for (String name : files.attributeNames(file.status().id())) {
            omissions.attempt(
                    () -> "the attribute " + new FileName(name) + " of " + file.path(),
                    () -> files.attribute(file.status().id(), name).ifPresent(value -> attributes.put(name, value)));
        }
        return attributes;
    }
}
