package org.cryptview.storage;

/** Bytes that lie together in some storage. */
public record Run(long start, long length) {
    /** Checks that its end can be counted. */
    public Run {
        if (start < 0 || length < 0 || start + length < 0) {
            throw new IllegalArgumentException(length + " bytes at " + start + " are no range");
        }
    }

    /** The byte after its last. */
    public long end() {
        return start + length;
    }
}
