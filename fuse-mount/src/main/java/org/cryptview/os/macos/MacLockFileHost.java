package org.cryptview.os.macos;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.os.lock.LockFileHost;
import org.cryptview.os.lock.LockOwner;

/** A Mac, as its tools describe it. */
record MacLockFileHost(MacOs.Runner runner) implements LockFileHost {
    private static final Pattern MACHINE = Pattern.compile("\"IOPlatformUUID\" = \"([^\"]+)\"");

    /** The mount table does not say whether a share passes locks on, so none is trusted to. */
    @Override
    public boolean needsLockFile(Path file) throws IOException {
        return !Files.getFileStore(file).type().matches("apfs|hfs|msdos|exfat|ntfs")
                && new MacMounting(runner)
                        .mounts().stream()
                                .noneMatch(mount ->
                                        mount.isOurs() && mount.folder().equals(file.getParent()));
    }

    @Override
    public LockOwner self() throws IOException {
        Matcher machine = MACHINE.matcher(runner.run(List.of("ioreg", "-rd1", "-c", "IOPlatformExpertDevice")));
        return new LockOwner(
                ProcessHandle.current().pid(),
                startOf(ProcessHandle.current()),
                runner.run(List.of("sysctl", "-n", "kern.hostname")),
                machine.find() ? LockOwner.digest(machine.group(1)) : "",
                runner.run(List.of("sysctl", "-n", "kern.bootsessionuuid")),
                "all");
    }

    @Override
    public LockOwner.State stateOf(long pid, String started) {
        boolean running = ProcessHandle.of(pid)
                .map(MacLockFileHost::startOf)
                .filter(start -> start.isEmpty() || started.isEmpty() || start.equals(started))
                .isPresent();
        return running ? LockOwner.State.RUNNING : LockOwner.State.ENDED;
    }

    private static String startOf(ProcessHandle process) {
        return process.info().startInstant().map(Instant::toString).orElse("");
    }
}
