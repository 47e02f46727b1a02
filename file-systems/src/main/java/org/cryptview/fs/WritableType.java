package org.cryptview.fs;

import java.io.IOException;
import java.util.function.Consumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.WritableFileTree;
import org.cryptview.storage.Storage;

/** A type of file system whose driver writes too. */
public interface WritableType extends ReadableType {
    /** Does what must precede {@link #openToWrite} after a crash, as far as that takes no other program. */
    default void recover(Storage volume) throws IOException {}

    /**
     * Either exception comes before anything has been written. A reader checks less, and may still open it.
     *
     * @throws UnsupportedException if the driver does not write to the file system as it is now
     * @throws CorruptionException if it is damaged
     */
    WritableFileTree openToWrite(Storage volume, OpenOptions options, Consumer<String> warnings) throws IOException;
}
