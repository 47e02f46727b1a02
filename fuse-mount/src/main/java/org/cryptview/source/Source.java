package org.cryptview.source;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.error.BusyException;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** The bytes that a container lies in. What is opened goes into {@code resources}. */
public interface Source {
    /** The name, as the user gave it. */
    @Override
    String toString();

    /** A name that leads another process, in another folder, to the same source. */
    default String address() throws IOException {
        return file().orElseThrow().toRealPath().toString();
    }

    /** The file that was named, if any was. */
    Optional<Path> file();

    /** Every file that its bytes come from. */
    default List<Path> files() throws IOException {
        return file().stream().toList();
    }

    /** What it is, unless it is a raw file or a disk: "qcow2". */
    default Optional<String> kind() {
        return Optional.empty();
    }

    /** Whether the bytes are those of that file, at the same places. */
    default boolean isRaw() {
        return false;
    }

    /** A disk's logical sector size. An image has none. */
    default OptionalInt sectorSize() throws IOException {
        return OptionalInt.empty();
    }

    /** Why it must not be written, if so. */
    default Optional<String> readOnlyReason() {
        return Optional.empty();
    }

    /** What the user can do against that reason, if anything. */
    default Optional<String> wayToWrite() {
        return Optional.empty();
    }

    /** What the user should know before trusting its bytes, if anything. */
    default Optional<String> warning() throws IOException {
        return Optional.empty();
    }

    /** What the user should know before trusting it with writes, if anything. */
    default Optional<String> warningForWriter() {
        return Optional.empty();
    }

    /** The snapshots and backing files that keep bytes which a write replaces: "the backing file base.img". */
    default List<String> earlierStates() throws IOException {
        return List.of();
    }

    /** The same storage, but an access that is not wholly inside it is refused, as it is for a file. */
    static Storage bounded(Storage storage) {
        return storage.slice(0, storage.size());
    }

    /** Opens it to be read, and keeps nobody out. That works while it has a writer. */
    Storage look(Resources resources) throws IOException;

    /**
     * Opens all of it, and makes this process the one writer of some runs, or one of their readers. One that
     * is never written needs no lock.
     *
     * @throws BusyException if something else is in the way
     */
    default Storage claim(List<Run> runs, boolean writing, Resources resources) throws IOException {
        if (writing) {
            throw Sources.unwritable(this, readOnlyReason().orElseThrow());
        }
        return look(resources);
    }

    /** Opens it for a change to a header. Unless the lock on the header is enough, that takes the one writer's place. */
    default Storage openForKeys(Resources resources) throws IOException {
        return claim(List.of(), true, resources);
    }
}
