package org.cryptview.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.cryptview.fuse.FuseMount;

/** What a daemon tells about itself, through its own mount. A dead one can thus leave nothing untrue behind. */
public record DaemonNote(long pid) {
    static DaemonNote readFrom(Path folder) throws IOException {
        return parse(Files.readSymbolicLink(folder.resolve(FuseMount.NOTE_NAME)).toString());
    }

    /** A later version may add names, and is still understood. */
    static DaemonNote parse(String text) {
        Map<String, String> values = new HashMap<>();
        for (String pair : text.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            values.put(parts[0], java.net.URLDecoder.decode(parts[1], UTF_8));
        }
        return new DaemonNote(Long.parseLong(requireNonNull(values.get("pid"))));
    }

    String text() {
        return "pid=" + pid;
    }
}
