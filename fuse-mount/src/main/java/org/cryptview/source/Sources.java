package org.cryptview.source;

import java.io.IOException;
import java.nio.file.Path;

/** Tells from a name, and from the bytes there, what kind of source it is. */
public final class Sources {
    private Sources() {}

    /**
     * A file that is missing or unreadable is reported when it is opened.
     *
     * @param followBackingFiles whether an image may lead to files outside its folder, or to URLs
     */
    public static Source named(String name, boolean followBackingFiles) throws IOException {
        return raw(Path.of(name));
    }

    /** A file as it is, whatever it holds. */
    public static Source raw(Path file) {
        return new FileSource(file);
    }
}
