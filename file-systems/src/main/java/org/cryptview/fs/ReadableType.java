package org.cryptview.fs;

import java.io.IOException;
import java.util.function.Consumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.storage.Storage;

/** A type of file system for which this library has a driver. */
public interface ReadableType extends FileSystemType {
    /** Says what to install, if the driver needs a native library that is missing. */
    default void checkDriver() throws UnsupportedException {}

    /** Whether it takes a subvolume among its {@link OpenOptions}, and its trees have {@link Capabilities.Subvolumes}. */
    default boolean hasSubvolumes() {
        return false;
    }

    /** Whether a reader sees the changes that are only in the log. */
    default boolean replaysLogInMemory() {
        return false;
    }

    /** No byte of the volume changes, and it stays the caller's to close. */
    FileTree openToRead(Storage volume, OpenOptions options, Consumer<String> warnings) throws IOException;
}
