package org.cryptview.fs.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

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

    /** Without a slash in front. */
    public static FilePath of(List<FileName> steps) {
        return new FilePath(steps.stream().map(FileName::latin1).collect(joining("/")));
    }

    /** The empty path stands for the directory that paths begin in. */
    public FilePath resolve(FileName name) {
        return new FilePath(latin1 + (latin1.isEmpty() || latin1.endsWith("/") ? "" : "/") + name.latin1());
    }

    /** For a command to which "folder/" names the folder itself. The top keeps its slash. */
    public FilePath withoutEndingSlashes() {
        int end = latin1.length();
        while (end > 1 && latin1.charAt(end - 1) == '/') {
            end--;
        }
        return new FilePath(latin1.substring(0, end));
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
