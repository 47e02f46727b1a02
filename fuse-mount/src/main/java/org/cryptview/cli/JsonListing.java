package org.cryptview.cli;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.io.Closeable;
import java.io.IOException;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.task.files.Lister;
import org.cryptview.user.StandardStreams;

/** Prints files as one JSON array, an element on each line, without keeping them. */
final class JsonListing implements Lister.Output, Closeable {
    private final Gson gson = new GsonBuilder().disableHtmlEscaping().create();

    /** It waits to learn whether a comma follows. */
    private String last = "[";

    @Override
    public void heading(FilePath folder) {}

    @Override
    public void item(Lister.Item item) throws IOException {
        FileStatus file = item.status().orElseThrow();
        Map<String, Object> facts = new LinkedHashMap<>();
        putPath(facts, "path", new FilePath(item.path().latin1().replaceFirst("^\\./+", "")));
        facts.put("type", typeOf(file));
        facts.put("size", file.size());
        facts.put("mode", "%04o".formatted(file.permissions()));
        facts.put("uid", Integer.toUnsignedLong(file.user()));
        facts.put("gid", Integer.toUnsignedLong(file.group()));
        facts.put("links", Integer.toUnsignedLong(file.links()));
        facts.put("modified", file.modified().toString());
        item.linkTarget().ifPresent(target -> putPath(facts, "target", target));
        if (file.type().isDevice()) {
            facts.put("major", file.major());
            facts.put("minor", file.minor());
        }
        StandardStreams.result(last.equals("[") ? last : last + ",");
        last = "  " + gson.toJson(facts);
    }

    @Override
    public void close() throws IOException {
        StandardStreams.result(last);
        StandardStreams.result("]");
    }

    /** JSON has no bytes that are not UTF-8. */
    private static void putPath(Map<String, Object> facts, String field, FilePath path) {
        facts.put(field, path.toString());
        if (!FilePath.of(path.toString()).equals(path)) {
            facts.put(field + "Base64", Base64.getEncoder().encodeToString(path.bytes()));
        }
    }

    private static String typeOf(FileStatus file) {
        return switch (file.type()) {
            case REGULAR -> "file";
            case DIRECTORY -> "directory";
            case SYMLINK -> "symlink";
            case CHARACTER_DEVICE -> "characterDevice";
            case BLOCK_DEVICE -> "blockDevice";
            case PIPE -> "pipe";
            case SOCKET -> "socket";
            case UNKNOWN -> "unknown";
        };
    }
}
