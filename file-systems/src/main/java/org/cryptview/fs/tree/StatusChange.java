package org.cryptview.fs.tree;

import java.time.Instant;
import java.util.Optional;

/** What chmod(2), chown(2), truncate(2) and utimensat(2) set. What is empty stays as it is. */
public record StatusChange(
        Optional<Integer> permissions,
        Optional<Integer> user,
        Optional<Integer> group,
        Optional<Long> size,
        Optional<Instant> accessed,
        Optional<Instant> modified) {
    public static StatusChange ofPermissions(int permissions) {
        return new StatusChange(
                Optional.of(permissions),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
    }

    public static StatusChange ofTimes(Instant accessed, Instant modified) {
        return new StatusChange(
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.of(accessed),
                Optional.of(modified));
    }

    public static StatusChange ofOwner(int user, int group) {
        return new StatusChange(
                Optional.empty(),
                Optional.of(user),
                Optional.of(group),
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
    }

    public static StatusChange ofSize(long size) {
        return new StatusChange(
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.of(size),
                Optional.empty(),
                Optional.empty());
    }
}
