package org.cryptview.fs.reading;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.cryptview.error.DamagedException;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileTree;

/**
 * Lets a listing go on past a damaged part of its directory, and fails it at its end. So it never passes for whole. A mark in the
 * positions carries that from one call to the next, and so each listing has its own.
 */
public final class SkippedDamage {
    private static final long MARK = 1L << 62;

    /** The driver's part. It returns the next few entries, and tells {@code skipped} of what it has passed over on its way. */
    public interface Lister {
        List<DirectoryEntry> list(long after, Consumer<IOException> skipped) throws IOException;
    }

    private SkippedDamage() {}

    /** As {@link FileTree#list}. */
    public static List<DirectoryEntry> list(long after, Lister lister) throws IOException {
        AtomicReference<IOException> damage = new AtomicReference<>();
        List<DirectoryEntry> entries = lister.list(after & ~MARK, damage::set);
        if (entries.stream().anyMatch(entry -> entry.position() >= MARK)) {
            throw new CorruptionException("a directory has an entry at an impossible position");
        }
        if (damage.get() == null && (after & MARK) == 0) {
            return entries;
        }
        if (entries.isEmpty()) {
            throw findDamage(lister);
        }
        return entries.stream()
                .map(entry -> new DirectoryEntry(entry.name(), entry.number(), entry.type(), entry.position() | MARK))
                .toList();
    }

    private static IOException findDamage(Lister lister) throws IOException {
        List<IOException> found = new ArrayList<>();
        List<DirectoryEntry> entries = lister.list(0, found::add);
        while (found.isEmpty() && !entries.isEmpty()) {
            entries = lister.list(entries.get(entries.size() - 1).position(), found::add);
        }
        return found.isEmpty()
                ? new DamagedException("a part of the folder could not be read while it was listed")
                : found.get(0);
    }
}
