package org.cryptview.os.lock;

import java.nio.file.Path;

/** The bytes of a file or device that a container takes. The length may be {@link #TO_THE_END}. */
public record FileExtent(Path path, long start, long length) {
    /** Beyond any real size, and small enough to add to. */
    public static final long TO_THE_END = 1L << 62;

    public static FileExtent whole(Path path) {
        return new FileExtent(path, 0, TO_THE_END);
    }

    public boolean isWhole() {
        return start == 0 && length == TO_THE_END;
    }

    public boolean overlaps(FileExtent other) {
        return start - other.start < other.length && other.start - start < length;
    }

    /** The same bytes, in what holds this extent's device at {@code outer}. */
    public FileExtent within(FileExtent outer) {
        return new FileExtent(outer.path, outer.start + start, Math.min(length, Math.max(1, outer.length - start)));
    }
}
