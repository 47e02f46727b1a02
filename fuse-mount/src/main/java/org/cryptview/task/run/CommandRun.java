package org.cryptview.task.run;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cryptview.error.BusyException;
import org.cryptview.mount.daemon.MountStarter;
import org.cryptview.mount.existing.Eviction;
import org.cryptview.mount.existing.ExistingMount;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.mount.existing.RuntimeFolder;
import org.cryptview.mount.existing.UnmountClient;
import org.cryptview.os.process.SignalRelay;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;

/** Runs a command over a mount in a private {@code folder}, and closes that afterwards. If this process is killed, the daemon does. */
public record CommandRun(MountStarter mount, Path folder, User user) {
    /** The launcher keeps the variables that it changes under their names with this in front. */
    private static final String SAVED = "CRYPTVIEW_CALLERS_";

    /* As in a shell. */
    private static final int CANNOT_RUN = 126;
    private static final int NOT_FOUND = 127;

    /** Returns the command's status. A failure to close is thrown only if the command has succeeded, and is otherwise just told. */
    public int run(List<String> command) throws IOException {
        mount.lease(Optional.empty());
        int status = statusOf(command);
        try {
            close();
        } catch (IOException e) {
            if (status == 0) {
                throw e;
            }
            Failure failure = Failure.of(e);
            user.warn(failure.getMessage()
                    + failure.hint().map(hint -> "; " + hint).orElse(""));
        }
        return status;
    }

    private int statusOf(List<String> command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
        restoreCallers(builder.environment());
        builder.environment()
                .put("CRYPTVIEW_FILES", RuntimeFolder.filesBeside(folder).toString());
        SignalRelay signals = new SignalRelay(StandardStreams.inputIsTerminal() || StandardStreams.errorIsTerminal());
        Process child;
        try {
            child = builder.start();
        } catch (IOException e) {
            String reason = Failure.reason(requireNonNullElse(e.getCause(), e));
            user.tell("cryptview: cannot run " + command.get(0) + ": " + reason.replaceFirst("^error=[0-9]+, ", ""));
            return reason.contains("No such file") ? NOT_FOUND : CANNOT_RUN;
        }
        signals.relayTo(child);
        try {
            mount.lease(Optional.of(child.pid()));
        } catch (IOException daemonIsGone) {
            // Closing finds that out, and says it.
        }
        return child.onExit().join().exitValue();
    }

    private static void restoreCallers(Map<String, String> environment) {
        environment.remove("LC_ALL");
        for (String name : List.copyOf(environment.keySet())) {
            if (name.startsWith(SAVED)) {
                environment.put(name.substring(SAVED.length()), environment.remove(name));
            }
        }
    }

    /** Removing the folder of a mount that has ended here takes its copies in other namespaces away: first that of the files, then the volume's. */
    private void close() throws IOException {
        for (int attempt = 1; ; attempt++) {
            Eviction.clear(RuntimeFolder.filesBeside(folder), user::warn);
            try {
                unmount();
                return;
            } catch (BusyException busy) {
                if (attempt == 3) {
                    throw busy;
                }
                RuntimeFolder.tidy(folder);
            }
        }
    }

    /** The command may have closed it by itself. */
    private void unmount() throws IOException {
        Optional<ExistingMount> present = MountTable.showing(folder);
        Optional<Failure> loss =
                present.isEmpty() ? Optional.empty() : new UnmountClient(step -> {}, user::warn).unmount(present.get());
        if (loss.isPresent()) {
            throw loss.get();
        }
    }
}
