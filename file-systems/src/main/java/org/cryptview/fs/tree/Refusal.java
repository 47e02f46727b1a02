package org.cryptview.fs.tree;

/** Why an operation is not possible. Each has the name and the words of Linux's errno, and no number: hosts differ in those. */
public enum Refusal {
    EPERM("Operation not permitted"),
    ENOENT("No such file or directory"),
    EIO("Input/output error"),
    E2BIG("Argument list too long"),
    EACCES("Permission denied"),
    EEXIST("File exists"),
    EXDEV("Invalid cross-device link"),
    ENOTDIR("Not a directory"),
    EISDIR("Is a directory"),
    EINVAL("Invalid argument"),
    EFBIG("File too large"),
    ENOSPC("No space left on device"),
    EROFS("Read-only file system"),
    EMLINK("Too many links"),
    ENAMETOOLONG("File name too long"),
    ENOTEMPTY("Directory not empty"),
    ELOOP("Too many levels of symbolic links"),
    ENODATA("No data available"),
    EOPNOTSUPP("Operation not supported"),
    ESTALE("Stale file handle"),
    ENOKEY("Required key not available");

    final String words;

    Refusal(String words) {
        this.words = words;
    }
}
