package org.cryptview.os.linux;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.Posix;

/** The files of /proc and /sys. They come and go, and many are private, so one that cannot be read counts as absent. */
final class ProcFiles {
    private static final Path PROC = Path.of("/proc");
    private static final Pattern ESCAPE = Pattern.compile("\\\\([0-7]{3})");

    /** Among the options of a mount or of its superblock. After an error, a driver changes only the latter. */
    private static final Pattern READ_ONLY = Pattern.compile("(^|,)(ro|emergency_ro)(,|$)");

    private static final int CAP_SYS_ADMIN = 21;

    private ProcFiles() {}

    /** The format is that of proc_pid_mountinfo(5). */
    static List<MountEntry> mounts() throws IOException {
        return mountsIn(new String(Files.readAllBytes(PROC.resolve("self/mountinfo")), UTF_8));
    }

    /**  A sandbox's own mounts are left out: their daemons run in that sandbox. */
    static List<Platform.OtherNamespaceMount> mountsServedOnlyElsewhere() throws IOException {
        Set<String> seen = mounts().stream().map(MountEntry::id).collect(Collectors.toCollection(HashSet::new));
        List<Platform.OtherNamespaceMount> found = new ArrayList<>();
        for (long pid :
                processes().filter(other -> !isInOurMountNamespace(other)).toList()) {
            for (MountEntry mount :
                    mountsIn(read(PROC.resolve(pid + "/mountinfo")).orElse(""))) {
                if (mount.isOurs() && seen.add(mount.id())) {
                    daemonHere(mount)
                            .ifPresent(daemon -> found.add(new Platform.OtherNamespaceMount(mount, pid, daemon)));
                }
            }
        }
        return found;
    }

    /** A daemon has its container open, and FUSE's device. */
    private static Optional<Long> daemonHere(MountEntry mount) {
        return processesUsing(Path.of(mount.source())).stream()
                .filter(pid -> isInOurMountNamespace(pid) && OpenFiles.include(pid, Path.of("/dev/fuse")))
                .findFirst();
    }

    private static boolean isInOurMountNamespace(long pid) {
        try {
            return Files.isSameFile(PROC.resolve(pid + "/ns/mnt"), PROC.resolve("self/ns/mnt"));
        } catch (IOException anotherUsers) {
            return false;
        }
    }

    private static List<MountEntry> mountsIn(String table) {
        List<MountEntry> mounts = new ArrayList<>();
        for (String line : table.split("\n", -1)) {
            List<String> fields = List.of(line.split(" ", -1));
            int dash = fields.indexOf("-");
            if (dash > 0) {
                mounts.add(new MountEntry(
                        fields.get(2),
                        unescaped(fields.get(dash + 2)),
                        Path.of(unescaped(fields.get(4))),
                        fields.get(dash + 1),
                        READ_ONLY
                                .matcher(fields.get(5) + "," + fields.get(dash + 3))
                                .find()));
            }
        }
        return mounts;
    }

    private static String unescaped(String field) {
        return ESCAPE.matcher(field)
                .replaceAll(code -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 8))));
    }

    static List<Long> processesUsing(Path path) {
        return processes().filter(pid -> OpenFiles.include(pid, path)).toList();
    }

    /** Every mount has a number of its own, so one process is named for each copy. */
    static List<Long> processesWithCopyOf(Predicate<MountEntry> isCopy) {
        Set<String> seen = new HashSet<>(mountNumbers("self", isCopy));
        List<Long> holders = new ArrayList<>();
        for (long pid : processes().toList()) {
            if (seen.addAll(mountNumbers(String.valueOf(pid), isCopy))) {
                holders.add(pid);
            }
        }
        return holders;
    }

    private static List<String> mountNumbers(String process, Predicate<MountEntry> wanted) {
        return read(PROC.resolve(process + "/mountinfo")).stream()
                .flatMap(table -> Stream.of(table.split("\n", -1)))
                .filter(line -> mountsIn(line).stream().anyMatch(wanted))
                .map(line -> line.substring(0, line.indexOf(' ')))
                .toList();
    }

    private static Stream<Long> processes() {
        return list(PROC).stream()
                .map(entry -> entry.getFileName().toString())
                .filter(name -> name.matches("[0-9]+"))
                .map(Long::valueOf);
    }

    /** A process's files stay open until its last thread has ended, which may be after its first is a zombie. */
    static boolean isRunning(long pid) {
        String process = String.valueOf(pid);
        return status(process, "State")
                .filter(state -> !state.startsWith("Z")
                        || !status(process, "Threads").orElse("1").equals("1"))
                .isPresent();
    }

    /** How often a process's threads have gone to sleep. Anyone may see that, even of a set-user-ID program. */
    static long wakeUps(long pid) {
        return list(PROC.resolve(pid + "/task")).stream()
                .flatMap(task -> status(pid + "/task/" + task.getFileName(), "voluntary_ctxt_switches").stream())
                .mapToLong(Long::parseLong)
                .sum();
    }

    /** Whether this process, or a set-user-ID program that it starts, can have the capability to mount. */
    static boolean mayEverMount() throws IOException {
        return status("self", Posix.isRoot() ? "CapEff" : "CapBnd")
                .map(bits -> new BigInteger(bits, 16).testBit(CAP_SYS_ADMIN))
                .orElse(true);
    }

    /** The launcher's limit on the size of a core does not bind a system that pipes cores to a program. This does. */
    static void dumpNoMemory() {
        write(PROC.resolve("self/coredump_filter"), "0");
    }

    static void write(Path file, String text) {
        try {
            Files.writeString(file, text, WRITE);
        } catch (IOException absent) {
            // This kernel lacks the setting, or keeps it from us.
        }
    }

    static long freeMemory() {
        return Stream.of("MemAvailable", "SwapFree")
                .map(name -> field("meminfo", name).map(text -> Long.parseLong(text.replace(" kB", "")) << 10))
                .mapToLong(bytes -> bytes.orElse(Long.MAX_VALUE / 2))
                .sum();
    }

    private static Optional<String> status(String process, String name) {
        return field(process + "/status", name);
    }

    private static Optional<String> field(String file, String name) {
        return read(PROC.resolve(file)).stream()
                .flatMap(String::lines)
                .filter(line -> line.startsWith(name + ":"))
                .map(line -> line.substring(name.length() + 1).strip())
                .findFirst();
    }

    static Optional<String> read(Path file) {
        try {
            return Optional.of(new String(Files.readAllBytes(file), UTF_8));
        } catch (IOException absent) {
            return Optional.empty();
        }
    }

    static List<Path> list(Path folder) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.toList();
        } catch (IOException | UncheckedIOException absent) {
            return List.of();
        }
    }
}
