package org.cryptview.fstools;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cryptview.os.process.Programs;

/** What blkid makes of bytes that we do not know ourselves. */
public record Blkid(String type, boolean isFileSystem, long size) {
    /** Empty too if blkid is not installed. */
    public static Optional<Blkid> of(Path file) {
        Map<String, String> tags = new HashMap<>();
        try {
            Programs.run(List.of(
                            "blkid", "-p", "-o", "export", file.toAbsolutePath().toString()))
                    .lines()
                    .map(line -> line.split("=", 2))
                    .filter(pair -> pair.length == 2)
                    .forEach(pair -> tags.put(pair[0], pair[1]));
        } catch (IOException nothingFound) {
            return Optional.empty();
        }
        String size = tags.getOrDefault("FSSIZE", "");
        return Optional.ofNullable(tags.get("TYPE"))
                .map(type -> new Blkid(
                        type,
                        "filesystem".equals(tags.get("USAGE")),
                        size.matches("[0-9]{1,18}") ? Long.parseLong(size) : 0));
    }

    /** A noun with its article. */
    @Override
    public String toString() {
        return (isFileSystem ? "a file system" : "data") + " of the type " + type;
    }
}
