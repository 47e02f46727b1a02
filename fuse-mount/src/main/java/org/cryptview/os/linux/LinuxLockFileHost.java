package org.cryptview.os.linux;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.os.lock.LockFileHost;
import org.cryptview.os.lock.LockOwner;

/** A Linux machine, as /proc describes it. */
public final class LinuxLockFileHost implements LockFileHost {
    /** These show another's files. Our own mount does not count: the lock on its container keeps a second one away. */
    private static final String RELAYING_TYPES = "fuse|fuse\\.(?!cryptview$).*|virtiofs|9p|vboxsf|vmhgfs|prl_fs";

    private static final String LOCAL_LOCK_OPTIONS = "nolock|local_lock=(?!none).*|nobrl|localflocks?";

    /** Places in proc_pid_stat(5), counted from the field after the program's name. */
    private static final int STATE = 0;

    private static final int THREADS = 17;
    private static final int START_TIME = 19;

    @Override
    public boolean needsLockFile(Path file) throws IOException {
        return keepsLocksToItself(read("/proc/self/mountinfo"), BlockDevice.numberOf(file, "unix:dev"));
    }

    /** Judges the file system of a device number, in a table in the format of proc_pid_mountinfo(5). */
    public static boolean keepsLocksToItself(String mountTable, String device) {
        for (String line : mountTable.split("\n", -1)) {
            List<String> fields = List.of(line.split(" ", -1));
            int dash = fields.indexOf("-");
            if (dash > 0 && fields.get(2).equals(device)) {
                return fields.get(dash + 1).matches(RELAYING_TYPES)
                        || Stream.of(fields.get(dash + 3).split(",", -1))
                                .anyMatch(option -> option.matches(LOCAL_LOCK_OPTIONS));
            }
        }
        return false;
    }

    @Override
    public LockOwner self() {
        long pid = ProcessHandle.current().pid();
        List<String> stat = stat("self");
        // A /proc that was mounted in another namespace has other numbers.
        boolean ownProc = link("/proc/self").equals(String.valueOf(pid));
        return new LockOwner(
                pid,
                stat.isEmpty() ? "" : stat.get(START_TIME),
                read("/proc/sys/kernel/hostname"),
                LockOwner.digest(read("/etc/machine-id")),
                read("/proc/sys/kernel/random/boot_id"),
                ownProc ? link("/proc/self/ns/pid") + link("/proc/self/ns/time") : "");
    }

    @Override
    public LockOwner.State stateOf(long pid, String started) {
        List<String> stat = stat(String.valueOf(pid));
        if (stat.isEmpty()) {
            // With hidepid, other users' processes only seem to be gone, and the first one with them.
            return stat("1").isEmpty() ? LockOwner.State.OUT_OF_SIGHT : LockOwner.State.ENDED;
        }
        boolean zombie = stat.get(STATE).equals("Z") && stat.get(THREADS).equals("1");
        return zombie || !stat.get(START_TIME).equals(started) ? LockOwner.State.ENDED : LockOwner.State.RUNNING;
    }

    private static List<String> stat(String process) {
        String line = read("/proc/" + process + "/stat");
        return line.isEmpty()
                ? List.of()
                : List.of(line.substring(line.lastIndexOf(')') + 2).split(" ", -1));
    }

    private static String read(String file) {
        return ProcFiles.read(Path.of(file)).orElse("").strip();
    }

    private static String link(String file) {
        try {
            return Files.readSymbolicLink(Path.of(file)).toString();
        } catch (IOException absent) {
            return "";
        }
    }
}
