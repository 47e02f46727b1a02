package org.cryptview.task.incoming;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;

/**
 * The folders on the way to the file that is being copied in. Each gets back the times that it had when it was entered, so files may
 * come in any order, and only this one way is kept in memory.
 */
final class OpenFolders {
    private static final int USUAL_FOLDER = FileType.DIRECTORY.modeBits() | 0b111_101_101;

    private final Vfs files;
    private final List<FileName> names = new ArrayList<>();

    /** The base, and then one with a reference for each name. */
    private final List<FileStatus> folders = new ArrayList<>();

    private boolean restoresBase;

    OpenFolders(Vfs files, FileId base) throws IOException {
        this.files = files;
        folders.add(files.status(base));
    }

    /** Links are followed within the file system. A folder that is missing is made, as root's. */
    FileId enter(List<FileName> path) throws IOException {
        int shared = 0;
        while (shared < Math.min(names.size(), path.size()) && names.get(shared).equals(path.get(shared))) {
            shared++;
        }
        leaveBelow(shared);
        for (FileName name : path.subList(shared, path.size())) {
            folders.add(findOrMake(name));
            names.add(name);
        }
        return innermost().id();
    }

    /** The base has been given times that it is to keep. */
    void keepTimesOfBase() throws IOException {
        folders.set(0, files.status(folders.get(0).id()));
        restoresBase = true;
    }

    void leaveAll() throws IOException {
        leaveBelow(0);
        if (restoresBase) {
            restoreTimes(innermost());
        }
    }

    private FileStatus findOrMake(FileName name) throws IOException {
        FileId parent = innermost().id();
        Optional<FileStatus> found = files.lookUp(parent, name);
        if (found.isEmpty()) {
            return files.create(parent, name, NewFile.of(USUAL_FOLDER, 0, 0));
        }
        files.forget(found.get().id(), 1);
        return files.resolve(parent, new FilePath(name.latin1() + "/"), true);
    }

    private void leaveBelow(int depth) throws IOException {
        while (names.size() > depth) {
            names.remove(names.size() - 1);
            FileStatus left = folders.remove(folders.size() - 1);
            restoreTimes(left);
            files.forget(left.id(), 1);
        }
    }

    private void restoreTimes(FileStatus folder) throws IOException {
        if (!files.status(folder.id()).modified().equals(folder.modified())) {
            files.change(folder.id(), StatusChange.ofTimes(folder.accessed(), folder.modified()));
        }
    }

    private FileStatus innermost() {
        return folders.get(folders.size() - 1);
    }
}
