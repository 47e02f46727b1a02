package org.cryptview.fs.tree;

/**
 * A file of any type that is to be made.
 *
 * @param mode with the bits of its type
 * @param umask counts unless the directory has a default ACL
 * @param device as in {@link FileStatus}
 * @param linkTarget that of a symbolic link, and otherwise empty
 */
public record NewFile(int mode, int umask, int user, int group, int device, String linkTarget) {}
