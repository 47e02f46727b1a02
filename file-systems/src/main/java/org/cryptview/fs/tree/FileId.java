package org.cryptview.fs.tree;

import org.jspecify.annotations.Nullable;

/**
 * A file of any type, within one open file system.
 *
 * @param number as in st_ino, and never zero. Once the file is deleted, another may get it.
 * @param generation tells apart the files that have had the number
 */
public record FileId(long number, int generation) {
    /** Spelt out, as in {@link FileName}: the first call of a record's own adds 15 ms to a command's start. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FileId id && id.number == number && id.generation == generation;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(number);
    }
}
