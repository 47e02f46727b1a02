package org.cryptview.fs.vfs;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/**
 * The files that callers hold, and which of those have no name. A kernel may hold millions, and their numbers lie close, so
 * they are kept in pages of arrays. The root is always held.
 */
final class References {
    private static final int PAGE = 32;

    private final FileId root;
    private final Map<Long, Page> pages = new HashMap<>();

    /** The held files that have no name, each with whether it may still get one. */
    private final Map<FileId, Boolean> nameless = new HashMap<>();

    private final AtomicLong epoch = new AtomicLong();

    private static final class Page {
        final long[] counts = new long[PAGE];
        final int[] generations = new int[PAGE];
        final FileType[] types = new FileType[PAGE];
        int held;
    }

    References(FileId root) {
        this.root = root;
    }

    /** Changes whenever a file loses its last name. While it stays the same, what a driver has found by a name still exists. */
    long epoch() {
        return epoch.get();
    }

    /** Takes a reference to a file that was found in this epoch, and otherwise none. */
    synchronized boolean holdIfCurrent(FileStatus file, long epochOfSearch) throws CorruptionException {
        boolean current = epoch() == epochOfSearch;
        if (current) {
            hold(file);
        }
        return current;
    }

    /** Takes a reference to a file that cannot have been deleted since its status was read. */
    synchronized FileStatus hold(FileStatus file) throws CorruptionException {
        FileId id = file.id();
        if (!id.equals(root)) {
            Page page = pages.computeIfAbsent(pageOf(id.number()), absent -> new Page());
            int slot = slotOf(id.number());
            if (page.counts[slot] == 0) {
                page.held++;
                page.generations[slot] = id.generation();
                page.types[slot] = file.type();
            } else if (page.generations[slot] != id.generation()) {
                throw new CorruptionException("two files have the number " + Long.toUnsignedString(id.number()));
            }
            page.counts[slot]++;
        }
        return file;
    }

    /** Takes one more reference to a file that is held, and returns its type. Any other ID is stale. */
    synchronized FileType holdAgain(FileId file) throws RefusedException {
        if (file.equals(root)) {
            return FileType.DIRECTORY;
        }
        Page page = pageHolding(file).orElseThrow(References::stale);
        page.counts[slotOf(file.number())]++;
        return page.types[slotOf(file.number())];
    }

    synchronized FileId idOf(long number) throws RefusedException {
        if (number == root.number()) {
            return root;
        }
        Page page = pages.get(pageOf(number));
        if (page == null || page.counts[slotOf(number)] == 0) {
            throw stale();
        }
        return new FileId(number, page.generations[slotOf(number)]);
    }

    synchronized boolean isHeld(FileId file) {
        return file.equals(root) || pageHolding(file).isPresent();
    }

    /** Gives references back. Returns whether the caller must now delete the file. */
    synchronized boolean release(FileId file, long count) {
        Page page = pageHolding(file).orElse(null);
        if (page == null) {
            return false;
        }
        int slot = slotOf(file.number());
        page.counts[slot] = Math.max(0, page.counts[slot] - count);
        if (page.counts[slot] > 0) {
            return false;
        }
        if (--page.held == 0) {
            pages.remove(pageOf(file.number()));
        }
        return nameless.remove(file) != null;
    }

    /** For a file that has lost its last name. Returns whether the caller must now delete it. */
    synchronized boolean markUnlinked(FileId file) {
        epoch.incrementAndGet();
        boolean held = pageHolding(file).isPresent();
        if (held) {
            nameless.put(file, false);
        }
        return !held;
    }

    /** For a held file that was made without a name. */
    synchronized void markLinkable(FileId file) {
        nameless.put(file, true);
    }

    synchronized void markNamed(FileId file) {
        nameless.remove(file);
    }

    /** Whether it has had a name, and lost the last. */
    synchronized boolean isUnlinked(FileId file) {
        return !nameless.getOrDefault(file, true);
    }

    /** Gives every reference back, and returns the files that the caller must now delete. */
    synchronized List<FileId> releaseAll() {
        List<FileId> toDelete = List.copyOf(nameless.keySet());
        nameless.clear();
        pages.clear();
        return toDelete;
    }

    private Optional<Page> pageHolding(FileId file) {
        Page page = pages.get(pageOf(file.number()));
        int slot = slotOf(file.number());
        return page != null && page.counts[slot] > 0 && page.generations[slot] == file.generation()
                ? Optional.of(page)
                : Optional.empty();
    }

    private static long pageOf(long number) {
        return Math.floorDiv(number, PAGE);
    }

    private static int slotOf(long number) {
        return Math.floorMod(number, PAGE);
    }

    private static RefusedException stale() {
        return new RefusedException(Refusal.ESTALE);
    }
}
