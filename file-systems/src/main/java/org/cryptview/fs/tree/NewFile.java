package org.cryptview.fs.tree;

import java.util.Optional;

/**
 * A file of any type that is to be made.
 *
 * @param mode with the bits of its type
 * @param umask counts unless the directory has a default ACL
 * @param device as in {@link FileStatus}
 * @param linkTarget only a symbolic link has one
 */
public record NewFile(int mode, int umask, int user, int group, int device, Optional<FilePath> linkTarget) {
    /** One that is no device and no symbolic link. */
    public static NewFile of(int mode, int user, int group) {
        return new NewFile(mode, 0, user, group, 0, Optional.empty());
    }

    public FileType type() {
        return FileType.ofMode(mode);
    }
}
