package org.cryptview.task.incoming;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.os.process.Resources;
import org.cryptview.task.files.InnerFiles;

/** Copies files into any file system that we write, as cp -a does. Folders that are there already are merged. */
public final class InwardCopier {
    private static final FileName TEMPORARY = InnerFiles.TEMPORARY;

    private final Vfs files;
    private final FileFiller filler;
    private final Policy policy;
    private final Trouble trouble;

    /** The paths that were left out, each with all that is below it. */
    private final Set<List<FileName>> omitted = new HashSet<>();

    /** The files that have got their names in this run, which no later one of it may take. */
    private final Set<FileId> copied = new HashSet<>();

    /** What happens to a name that is taken, and whether a crash may leave a part of a file. */
    public enum Policy {
        /** Nothing counts before the end. A later file replaces an earlier one, as in tar. */
        NEW_FILE_SYSTEM,
        /** Each file appears whole, and none is replaced. */
        KEEP,
        /** Each name is at every moment the old file or the new one. */
        REPLACE
    }

    /** Is told of a file that could not be copied. If it returns, the others still are. */
    public interface Trouble {
        void with(IncomingFile file, IOException cause) throws IOException;
    }

    public InwardCopier(InnerFiles target, Policy policy, LongConsumer progress, Trouble trouble) {
        this.files = target.files();
        this.filler = new FileFiller(target, progress);
        this.policy = policy;
        this.trouble = trouble;
    }

    /** The top of the supply gets a name in a folder. Without a name, it is that folder. */
    public void copy(IncomingFile.Supply supply, FileId folder, Optional<FileName> name) throws IOException {
        OpenFolders folders = new OpenFolders(files, folder);
        UnaryOperator<List<FileName>> placed =
                path -> Stream.concat(name.stream(), path.stream()).toList();
        omitted.clear();
        supply.forEach(file -> {
            if (isOmitted(file.path())) {
                return;
            }
            try {
                Optional<FilePath> original = file.sameAs()
                        .filter(first -> !isOmitted(first))
                        .map(placed)
                        .map(FilePath::of);
                copy(
                        file,
                        placed.apply(file.path()),
                        folders,
                        original.isEmpty() ? Optional.empty() : linkable(folder, original.get()));
            } catch (IOException e) {
                trouble.with(file, e);
                omitted.add(file.path());
            }
        });
        folders.leaveAll();
    }

    private boolean isOmitted(List<FileName> path) {
        return !omitted.isEmpty()
                && IntStream.rangeClosed(0, path.size()).anyMatch(length -> omitted.contains(path.subList(0, length)));
    }

    /** The result has a reference. Without hard links, each name gets a copy. */
    private Optional<FileId> linkable(FileId base, FilePath original) throws IOException {
        try {
            return files.has(Capabilities.HardLinks.class)
                    ? Optional.of(files.resolve(base, original, false).id())
                    : Optional.empty();
        } catch (RefusedException missing) {
            throw new UnsupportedException("it is a hard link to " + original + ", which has not come before it");
        }
    }

    private void copy(IncomingFile file, List<FileName> path, OpenFolders folders, Optional<FileId> original)
            throws IOException {
        try (Resources references = new Resources()) {
            original.ifPresent(id -> references.add(() -> files.forget(id, 1)));
            if (path.isEmpty()) {
                check(file.type() == FileType.DIRECTORY, "it is no folder, and has the place of one");
                filler.fill(folders.enter(path), file);
                folders.keepTimesOfBase();
                return;
            }
            FileName name = path.get(path.size() - 1);
            FileId folder = folders.enter(path.subList(0, path.size() - 1));
            Optional<FileStatus> old = files.lookUp(folder, name);
            old.ifPresent(found -> references.add(() -> files.forget(found.id(), 1)));
            check(
                    old.isEmpty()
                            || policy != Policy.NEW_FILE_SYSTEM
                            || files.storedName(folder, name).equals(name),
                    "its name differs only in case from another");
            if (old.isPresent() && old.get().type() == FileType.DIRECTORY && file.type() == FileType.DIRECTORY) {
                filler.fill(old.get().id(), file);
            } else if (old.isEmpty() || !original.equals(Optional.of(old.get().id()))) {
                // GNU tar writes a file that it is given twice as a hard link to itself.
                replace(file, original, folder, name, old);
            }
        }
    }

    /** As with "bin -> usr/bin", a folder's content follows a link that the container has in its place. */
    private void replace(
            IncomingFile file, Optional<FileId> original, FileId folder, FileName name, Optional<FileStatus> old)
            throws IOException {
        if (policy == Policy.NEW_FILE_SYSTEM) {
            remove(folder, name, old);
            make(file, original, folder, name);
        } else if (file.type() == FileType.DIRECTORY
                && old.filter(found -> found.type() == FileType.SYMLINK).isPresent()) {
            files.forget(
                    files.resolve(folder, new FilePath(name.latin1() + "/"), true)
                            .id(),
                    1);
        } else {
            checkMayReplace(file, name, old);
            makeWhole(file, original, folder, name, old.isPresent());
            FileId made =
                    files.resolve(folder, new FilePath(name.latin1()), false).id();
            copied.add(made);
            files.forget(made, 1);
        }
    }

    private void checkMayReplace(IncomingFile file, FileName name, Optional<FileStatus> old) throws IOException {
        check(!name.latin1().equalsIgnoreCase(TEMPORARY.latin1()), "cryptview needs that name for itself");
        check(
                files.has(Capabilities.HardLinks.class)
                        || file.type() == FileType.REGULAR
                        || file.type() == FileType.DIRECTORY,
                "the file system has only files and folders");
        if (old.isPresent()) {
            check(old.get().type() != FileType.DIRECTORY, "the container has a folder of that name");
            check(file.type() != FileType.DIRECTORY, "it is a folder, and the container has a file of that name");
            check(
                    !copied.contains(old.get().id()),
                    "it would replace a file that has just been copied"
                            + (files.ignoresCase() ? ", since case is ignored" : ""));
            if (policy == Policy.KEEP) {
                throw new BusyException("the container has a file of that name already", "--force replaces files");
            }
        }
    }

    private void makeWhole(
            IncomingFile file, Optional<FileId> original, FileId folder, FileName name, boolean replacing)
            throws IOException {
        boolean hasData = file.data().isPresent() && original.isEmpty();
        if (hasData && files.has(Capabilities.HardLinks.class)) {
            FileId nameless = files.createUnnamed(folder, file.inode()).id();
            try {
                filler.fill(nameless, file);
                makeWhole(file, Optional.of(nameless), folder, name, replacing);
            } finally {
                files.forget(nameless, 1);
            }
        } else if (hasData || replacing) {
            removeTemporary(folder);
            try {
                make(file, original, folder, TEMPORARY);
                files.rename(new Rename(folder, TEMPORARY, folder, name, Rename.Mode.REPLACE));
            } finally {
                if (files.failure().isEmpty()) {
                    removeTemporary(folder);
                }
            }
        } else {
            make(file, original, folder, name);
        }
    }

    private void make(IncomingFile file, Optional<FileId> original, FileId folder, FileName name) throws IOException {
        if (original.isPresent()) {
            files.forget(files.link(original.get(), folder, name).id(), 1);
            return;
        }
        FileId made = files.create(folder, name, file.inode()).id();
        try {
            filler.fill(made, file);
        } finally {
            files.forget(made, 1);
        }
    }

    private void removeTemporary(FileId folder) throws IOException {
        Optional<FileStatus> left = files.lookUp(folder, TEMPORARY);
        remove(folder, TEMPORARY, left);
        if (left.isPresent()) {
            files.forget(left.get().id(), 1);
        }
    }

    private void remove(FileId folder, FileName name, Optional<FileStatus> file) throws IOException {
        if (file.isPresent() && file.get().type() == FileType.DIRECTORY) {
            files.removeDirectory(folder, name);
        } else if (file.isPresent()) {
            files.unlink(folder, name);
        }
    }

    private static void check(boolean possible, String obstacle) throws UnsupportedException {
        if (!possible) {
            throw new UnsupportedException(obstacle);
        }
    }
}
