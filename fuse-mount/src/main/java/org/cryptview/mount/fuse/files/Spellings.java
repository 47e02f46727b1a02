package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.os.FuseBackend;

/**
 * The names under which Linux may have cached a file, where case is ignored. It takes each spelling for a name of its own, and
 * drops only the one that is removed. Any other would keep a deleted file, and its room, until it is next looked up.
 *
 * <p>Only a file that was reached otherwise than it is listed is recorded, and only while the kernel knows it.
 */
final class Spellings {
    private final Vfs files;
    private final boolean isNeeded;
    private final Map<FileId, Set<CachedName>> byFile = new HashMap<>();

    record CachedName(FileId directory, FileName name) {}

    Spellings(Vfs files, FuseBackend backend) {
        this.files = files;
        this.isNeeded = files.ignoresCase() && files.isWritable() && !backend.isMac();
    }

    /** The kernel is about to cache this name. A directory it keeps under one spelling by itself. */
    void add(FileId directory, FileName name, FileStatus file) throws IOException {
        FileName stored = isNeeded && file.type() != FileType.DIRECTORY ? files.storedName(directory, name) : name;
        if (!stored.equals(name)) {
            synchronized (this) {
                byFile.computeIfAbsent(file.id(), first -> new HashSet<>())
                        .addAll(List.of(new CachedName(directory, name), new CachedName(directory, stored)));
            }
        }
    }

    /** A file that has replaced another has that one's spelling. */
    void addRenamed(FileId directory, FileName name) throws IOException {
        Optional<FileStatus> file = isNeeded ? files.lookUp(directory, name) : Optional.empty();
        if (file.isPresent()) {
            add(directory, name, file.get());
            forget(file.get().id(), 1);
        }
    }

    /** For a name that is about to go: the file's other spellings. */
    Set<CachedName> othersOf(FileId directory, FileName name) throws IOException {
        Optional<FileStatus> file = isEmpty() || !name.isOrdinary() ? Optional.empty() : files.lookUp(directory, name);
        if (file.isEmpty()) {
            return Set.of();
        }
        Set<CachedName> others;
        synchronized (this) {
            others = new HashSet<>(byFile.getOrDefault(file.get().id(), Set.of()));
        }
        forget(file.get().id(), 1);
        others.remove(new CachedName(directory, name));
        return others;
    }

    /** Gives references back, and with the last drops the file's record. */
    void forget(FileId file, long references) throws IOException {
        files.forget(file, references);
        if (isNeeded) {
            synchronized (this) {
                if (!files.isReferenced(file)) {
                    byFile.remove(file);
                }
            }
        }
    }

    private synchronized boolean isEmpty() {
        return byFile.isEmpty();
    }
}
