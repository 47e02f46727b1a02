package org.cryptview.fs.vfs;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/**
 * Where a path leads: to a name in a directory, which a file may have or not. It holds a reference to both until it is closed.
 *
 * @param name "." or ".." if the path ends in one of those, or in a slash
 * @param realPath the names that lead there from where the search began, or from the top, through no link
 */
public record Location(Vfs files, FileId directory, FileName name, Optional<FileStatus> file, List<FileName> realPath)
        implements Closeable {
    /** Follows a path from the top. If its last step is a symbolic link, that is followed only when asked. */
    public static Location of(Vfs files, FilePath path, boolean followingLast) throws IOException {
        return PathResolution.locate(files, files.root(), path, followingLast);
    }

    public FileStatus existing() throws RefusedException {
        return file.orElseThrow(() -> new RefusedException(Refusal.ENOENT));
    }

    public boolean is(FileType type) {
        return file.isPresent() && file.get().type() == type;
    }

    @Override
    public void close() throws IOException {
        files.forget(directory, 1);
        if (file.isPresent()) {
            files.forget(file.get().id(), 1);
        }
    }
}
