package org.cryptview.task.files;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.vfs.DirectoryReader;
import org.cryptview.fs.vfs.Vfs;

/** Goes through a file and all that is below it, depth first, and follows no link. What cannot be read is left out and reported. */
public final class TreeWalk {
    private final Vfs files;
    private final Omissions omissions;
    private final Visitor visitor;

    /** A file under one of its names. It has a reference until the visitor is done with it. */
    public record Visit(FilePath path, FileId directory, FileName name, FileStatus status) {
        public static Visit top(Vfs files) throws IOException {
            return new Visit(new FilePath(""), files.root(), FileName.DOT, files.status(files.root()));
        }
    }

    /** What is done with each file. A failure that concerns one file leaves only that one out. */
    public interface Visitor {
        /** Returns whether to go into it, if it is a folder. */
        boolean enter(Visit file) throws IOException;

        /** For a folder that was gone into, after its content. */
        default void leave(Visit folder) throws IOException {}

        /** What messages call a path. */
        default Object nameOf(FilePath path) {
            return path.latin1().isEmpty() ? "/" : path;
        }
    }

    private record Level(Visit folder, DirectoryReader reader) {}

    public TreeWalk(Vfs files, Omissions omissions, Visitor visitor) {
        this.files = files;
        this.omissions = omissions;
        this.visitor = visitor;
    }

    /** It has a stack of its own, since a damaged or hostile tree can be deeper than a thread's. */
    public void walk(Visit start) throws IOException {
        Deque<Level> levels = new ArrayDeque<>();
        Set<FileId> entered = new HashSet<>();
        files.retain(start.status().id());
        visit(start, levels, entered);
        while (!levels.isEmpty()) {
            Level level = levels.peek();
            Optional<DirectoryEntry> entry = attempt(level.folder().path(), level.reader()::next);
            if (entry.isEmpty()) {
                leave(levels.pop().folder());
            } else {
                Optional<Visit> child = find(level, entry.get().name());
                if (child.isPresent()) {
                    visit(child.get(), levels, entered);
                }
            }
        }
    }

    /** Visits a folder, with other work in place of its content. */
    public void around(Visit folder, IORunnable inside) throws IOException {
        if (enter(folder)) {
            inside.run();
            files.retain(folder.status().id());
            leave(folder);
        }
    }

    /** Takes the file's reference over. */
    private void visit(Visit file, Deque<Level> levels, Set<FileId> entered) throws IOException {
        FileId id = file.status().id();
        boolean isFolder = file.status().type() == FileType.DIRECTORY;
        if (isFolder && !entered.add(id)) {
            omissions.add(visitor.nameOf(file.path()), new CorruptionException("the folder has a second name"));
        } else if (enter(file) && isFolder) {
            Optional<DirectoryReader> reader = attempt(file.path(), () -> Optional.of(new DirectoryReader(files, id)));
            if (reader.isPresent()) {
                levels.push(new Level(file, reader.get()));
            } else {
                leave(file);
            }
            return;
        }
        files.forget(id, 1);
    }

    private boolean enter(Visit file) throws IOException {
        return attempt(file.path(), () -> Optional.of(visitor.enter(file))).orElse(false);
    }

    private void leave(Visit folder) throws IOException {
        omissions.attempt(() -> visitor.nameOf(folder.path()), () -> visitor.leave(folder));
        files.forget(folder.status().id(), 1);
    }

    /** A sound file system has no name that leads elsewhere. */
    private Optional<Visit> find(Level level, FileName name) throws IOException {
        Visit folder = level.folder();
        if (!name.isOrdinary()) {
            omissions.add(visitor.nameOf(folder.path()), new CorruptionException("it has the name '" + name + "'"));
            return Optional.empty();
        }
        FilePath path = folder.path().resolve(name);
        return attempt(
                path,
                () -> Optional.of(new Visit(
                        path,
                        folder.status().id(),
                        name,
                        level.reader()
                                .lookUp()
                                .orElseThrow(() -> new CorruptionException("a name that is listed cannot be found")))));
    }

    private <T> Optional<T> attempt(FilePath path, IOSupplier<Optional<T>> step) throws IOException {
        try {
            return step.get();
        } catch (IOException e) {
            if (!Omissions.concernsOneFile(e)) {
                throw e;
            }
            omissions.add(visitor.nameOf(path), e);
            return Optional.empty();
        }
    }
}
