package org.cryptview.fs.tree;

import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * For whom a file system is opened, and how.
 *
 * @param user has the files of a file system that keeps no owners, with this group and umask
 * @param actsAsRoot given the top directory, whether the user may have the room that is kept for root
 * @param synchronous whether each change is on disk before it returns
 * @param onStop is told why, when writing stops
 * @param beforeBlocking runs on a thread that is about to wait for the disk, or for another thread that does
 * @param clock gives the times of new and changed files
 * @param subvolume the one to show in place of the default one, by its path from the top
 */
public record OpenOptions(
        int user,
        int group,
        int umask,
        Predicate<FileStatus> actsAsRoot,
        boolean synchronous,
        Consumer<Throwable> onStop,
        Runnable beforeBlocking,
        InstantSource clock,
        Optional<FilePath> subvolume) {
    /** For a caller that hears of every failure by itself. */
    public static final OpenOptions AS_ROOT = asRoot(cause -> {}, () -> {});

    public static OpenOptions asRoot(Consumer<Throwable> onStop, Runnable beforeBlocking) {
        return new OpenOptions(
                0, 0, 0, top -> true, false, onStop, beforeBlocking, InstantSource.system(), Optional.empty());
    }

    public OpenOptions withClock(InstantSource other) {
        return new OpenOptions(user, group, umask, actsAsRoot, synchronous, onStop, beforeBlocking, other, subvolume);
    }

    public OpenOptions withSubvolume(Optional<FilePath> other) {
        return new OpenOptions(user, group, umask, actsAsRoot, synchronous, onStop, beforeBlocking, clock, other);
    }

    /** For a file system that keeps no owners. */
    public OpenOptions shownAs(int owner, int ownersGroup, int mask) {
        return new OpenOptions(
                owner, ownersGroup, mask, actsAsRoot, synchronous, onStop, beforeBlocking, clock, subvolume);
    }
}
