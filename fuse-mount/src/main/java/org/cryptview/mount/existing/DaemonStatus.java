package org.cryptview.mount.existing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.MountEntry;

/**
 * What a daemon tells about itself, through its own mount: names and values, as in a URL's query. A dead daemon can thus
 * leave nothing untrue behind, and a later version may add names and still be understood.
 */
public final class DaemonStatus {
    static final String DRIVER_DIED = "the file system's driver had died, so the latest writes may be lost";

    private static final String PID = "pid";
    private static final String PID_NAMESPACE = "namespace";
    private static final String DEVICE = "device";
    private static final String FILE_SYSTEM = "fs";
    private static final String SOURCE = "source";
    private static final String DRIVER = "driver";
    private static final String DAEMON_IS_DRIVER = "builtin";
    private static final String FILE_SYSTEM_ERROR = "error";
    private static final String LOST_PAGES = "pages";
    private static final String KILLED_DRIVER = "killed";
    private static final String FAILED_WRITES = "failed";
    private static final String FILE_SYSTEM_TYPE = "type";
    private static final String NEVER_WRITABLE = "unwritable";
    private static final String REPLACED = "replaced";
    private static final String DELETED = "deleted";
    private static final String WRITTEN_TO = "written";
    private static final String RESCUE_FAILURE = "unsaved";
    private static final String STORAGE_FAULT = "storage";

    private final Map<String, String> values;

    private DaemonStatus(Map<String, String> values) {
        this.values = values;
    }

    public static DaemonStatus ofThisProcess() {
        return new DaemonStatus(
                        Map.of(PID, String.valueOf(ProcessHandle.current().pid())))
                .with(PID_NAMESPACE, ownNamespace());
    }

    public static DaemonStatus readFrom(Path folder) throws IOException {
        Map<String, String> values = new HashMap<>();
        for (String pair : Files.readSymbolicLink(folder.resolve(VolumeMount.STATUS_LINK))
                .toString()
                .split("&", -1)) {
            String[] parts = pair.split("=", 2);
            values.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
        }
        return new DaemonStatus(values);
    }

    public String text() {
        return values.entrySet().stream()
                .map(pair -> pair.getKey() + "=" + URLEncoder.encode(pair.getValue(), UTF_8))
                .collect(joining("&"));
    }

    /** Empty if the daemon counts processes otherwise than we do, as it does in another container. */
    public Optional<Long> pid() {
        return process(PID);
    }

    /** The block device that the daemon attached. */
    public Optional<String> device() {
        return Optional.ofNullable(values.get(DEVICE));
    }

    /** The ID in the mount table of the file system that it mounted. */
    Optional<String> fileSystem() {
        return Optional.ofNullable(values.get(FILE_SYSTEM));
    }

    /** The type of that file system, as blkid names it. */
    Optional<String> fileSystemType() {
        return Optional.ofNullable(values.get(FILE_SYSTEM_TYPE));
    }

    /** Whether its driver was started read-only, which no remount can change. */
    public boolean isNeverWritable() {
        return values.containsKey(NEVER_WRITABLE);
    }

    public Optional<ReplacedContainer> lostName() {
        return Optional.ofNullable(values.getOrDefault(REPLACED, values.get(DELETED)))
                .map(name -> new ReplacedContainer(
                        Path.of(name),
                        values.containsKey(REPLACED),
                        Optional.ofNullable(values.get(WRITTEN_TO)).map(Path::of),
                        Optional.ofNullable(values.get(RESCUE_FAILURE))));
    }

    /** What has last gone wrong beneath the container. */
    public Optional<StorageFault> storageFault() {
        return Optional.ofNullable(values.get(STORAGE_FAULT)).flatMap(StorageFault::named);
    }

    /** The ID alone will not do: once that mount is gone, the next one gets it. */
    public boolean hasMounted(MountEntry mount) {
        return mount.id().equals(values.get(FILE_SYSTEM)) && mount.source().equals(values.get(SOURCE));
    }

    /** Whether a process serves that file system, and has not yet written its last byte. For the kernel's driver, none does. */
    boolean hasDriver() {
        return values.containsKey(DRIVER) || values.containsKey(DAEMON_IS_DRIVER);
    }

    /** That process, which may be the daemon. It is empty too where {@link #pid} is. */
    Optional<Long> driver() {
        return process(values.containsKey(DAEMON_IS_DRIVER) ? PID : DRIVER);
    }

    /** The damage or the I/O error after which the driver writes no more, if it tells us. */
    public Optional<String> fileSystemError() {
        return Optional.ofNullable(values.get(FILE_SYSTEM_ERROR));
    }

    /** Whether that error lies in the file system's own structures. */
    boolean hasMetDamage() {
        return fileSystemError()
                .filter(error -> error.startsWith("the file system is damaged"))
                .isPresent();
    }

    boolean hasKilledDriver() {
        return values.containsKey(KILLED_DRIVER);
    }

    /** A program that writes to the file hears of its own failures. One that writes through a cache above it may not. */
    public Optional<String> unheardFailures() {
        if (hasKilledDriver()) {
            return Optional.of(DRIVER_DIED);
        }
        if (fileSystemError().isPresent()) {
            return Optional.of("writing had stopped after an error, so data may be lost: "
                    + fileSystemError().get());
        }
        if (values.containsKey(LOST_PAGES)) {
            return Optional.of(values.get(LOST_PAGES) + " writes of mapped files failed, so data may be lost");
        }
        long count = Long.parseLong(values.getOrDefault(FAILED_WRITES, "0"));
        return count > 0 && (device().isPresent() || fileSystem().isPresent())
                ? Optional.of(count + " writes to the container failed, so data may be lost; the daemon's log says why")
                : Optional.empty();
    }

    public DaemonStatus withDevice(String name) {
        return with(DEVICE, name);
    }

    public DaemonStatus withFileSystem(MountEntry mount, String type) {
        DaemonStatus status =
                with(FILE_SYSTEM, mount.id()).with(SOURCE, mount.source()).with(FILE_SYSTEM_TYPE, type);
        return mount.readOnly() ? status.with(NEVER_WRITABLE, "1") : status;
    }

    public DaemonStatus withLostName(ReplacedContainer lost) {
        DaemonStatus named =
                with(lost.replaced() ? REPLACED : DELETED, lost.name().toString());
        DaemonStatus located = lost.writtenTo()
                .map(file -> named.with(WRITTEN_TO, file.toString()))
                .orElse(named);
        return lost.rescueFailure()
                .map(reason -> located.with(RESCUE_FAILURE, reason))
                .orElse(located);
    }

    public DaemonStatus withStorageFault(StorageFault fault) {
        return with(STORAGE_FAULT, fault.toString());
    }

    /** The daemon itself goes under another name, since the command of version 0.3.0 waits for the process of a driver to end. */
    public DaemonStatus withDriver(long process) {
        return with(pid().equals(Optional.of(process)) ? DAEMON_IS_DRIVER : DRIVER, String.valueOf(process));
    }

    public DaemonStatus withFileSystemError(String reason) {
        return with(FILE_SYSTEM_ERROR, reason);
    }

    public DaemonStatus withLostPages(long writes) {
        return writes == 0 ? this : with(LOST_PAGES, String.valueOf(writes));
    }

    public DaemonStatus withKilledDriver() {
        return with(KILLED_DRIVER, "1");
    }

    public DaemonStatus withFailedWrites(long count) {
        return with(FAILED_WRITES, String.valueOf(count));
    }

    private DaemonStatus with(String name, String value) {
        Map<String, String> more = new LinkedHashMap<>(values);
        more.put(name, value);
        return new DaemonStatus(more);
    }

    private Optional<Long> process(String name) {
        return Optional.ofNullable(values.get(name))
                .filter(number -> ownNamespace().equals(values.get(PID_NAMESPACE)))
                .map(Long::valueOf);
    }

    private static String ownNamespace() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/ns/pid")).toString();
        } catch (IOException thisSystemHasNone) {
            return "none";
        }
    }
}
