package org.cryptview.fs.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Stream;

/**
 * Names with slashes between them: a path within a file system, or the target of a symbolic link.
 *
 * @param latin1 a character for each byte, as in a {@link FileName}
 */
public record FilePath(String latin1) {
    public static FilePath of(String text) {
        return new FilePath(FileName.of(text).latin1());
    }

    public byte[] bytes() {
        return latin1.getBytes(ISO_8859_1);
    }

    public boolean isAbsolute() {
        return latin1.startsWith("/");
    }

    /** A slash at the end counts as a last step ".", since it asks for a directory too. */
    public List<FileName> steps() {
        return Stream.of((latin1.endsWith("/") ? latin1 + "." : latin1).split("/"))
                .filter(step -> !step.isEmpty())
                .map(FileName::new)
                .toList();
    }

    @Override
    public String toString() {
        return new String(bytes(), UTF_8);
    }
}
