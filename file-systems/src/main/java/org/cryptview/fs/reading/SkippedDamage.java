package org.cryptview.fs.reading;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;

/** Lets a listing go on past a damaged part of its directory, and fails it at its end. So it never passes for whole. */
public final class SkippedDamage {
    private final Map<FileId, IOException> byDirectory = new ConcurrentHashMap<>();

    /** A listing from the start tries again, since the disk may have recovered. */
    public void begin(FileId directory, long after) {
        if (after == 0) {
            byDirectory.remove(directory);
        }
    }

    public void add(FileId directory, IOException damage) {
        byDirectory.putIfAbsent(directory, damage);
    }

    /** Returns the entries, unless there are no more, and some were skipped. */
    public List<DirectoryEntry> checked(FileId directory, List<DirectoryEntry> entries) throws IOException {
        IOException damage = byDirectory.get(directory);
        if (entries.isEmpty() && damage != null) {
            throw damage;
        }
        return entries;
    }
}
