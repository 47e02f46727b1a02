package org.cryptview.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.cryptview.fuse.FuseMount;
import org.cryptview.platform.MountEntry;

/**
 * What a daemon tells about itself, through its own mount. A dead one can thus leave nothing untrue behind.
 *
 * @param device the block device that it attached
 * @param fileSystem the ID in the mount table of the file system that it mounted
 * @param driver the process that serves that file system, if the kernel does not
 */
public record DaemonNote(long pid, Optional<String> device, Optional<String> fileSystem, Optional<Long> driver) {
    static DaemonNote ofThisProcess() {
        return new DaemonNote(ProcessHandle.current().pid(), Optional.empty(), Optional.empty(), Optional.empty());
    }

    /** A later version may add names, and is still understood. */
    static DaemonNote readFrom(Path folder) throws IOException {
        Map<String, String> values = new HashMap<>();
        for (String pair : Files.readSymbolicLink(folder.resolve(FuseMount.NOTE_NAME))
                .toString()
                .split("&", -1)) {
            String[] parts = pair.split("=", 2);
            values.put(parts[0], java.net.URLDecoder.decode(parts[1], UTF_8));
        }
        return new DaemonNote(
                Long.parseLong(requireNonNull(values.get("pid"))),
                Optional.ofNullable(values.get("device")),
                Optional.ofNullable(values.get("fs")),
                Optional.ofNullable(values.get("driver")).map(Long::valueOf));
    }

    DaemonNote withDevice(String name) {
        return new DaemonNote(pid, Optional.of(name), fileSystem, driver);
    }

    DaemonNote withFileSystem(MountEntry mount, Optional<Long> server) {
        return new DaemonNote(pid, device, Optional.of(mount.id()), server);
    }

    String text() {
        return "pid=" + pid + pair("device", device) + pair("fs", fileSystem) + pair("driver", driver);
    }

    private static String pair(String name, Optional<?> value) {
        return value.map(present -> "&" + name + "=" + java.net.URLEncoder.encode(present.toString(), UTF_8))
                .orElse("");
    }
}
