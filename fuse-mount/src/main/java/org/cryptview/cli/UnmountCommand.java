package org.cryptview.cli;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.cryptview.cli.terminal.StillWaitingNotice;
import org.cryptview.error.UnsupportedException;
import org.cryptview.mount.existing.ExistingMount;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.mount.existing.UnmountClient;
import org.cryptview.os.process.Resources;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "unmount",
        aliases = {"close", "umount"},
        header = "Close a container that was opened or mounted.",
        description = "Returns once the data is on disk and the daemon is gone. A mount that is in use stays as it is.",
        footer = {"  cryptview unmount vault", "  cryptview unmount vault.luks", "  cryptview unmount --all"})
final class UnmountCommand extends Subcommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "DIR|CONTAINER",
            description = "A folder that was given to open or mount; or a container, to close each of its mounts.")
    private @Nullable String name;

    @Option(names = "--all", description = "Close all of your mounts.")
    private boolean all;

    @Override
    void run(Resources resources) throws IOException {
        if (all == (name != null)) {
            throw new UnsupportedException(
                    "name one folder or container, or give --all", "'cryptview status' lists the mounts");
        }
        try (StillWaitingNotice patience = new StillWaitingNotice("the daemon to answer")) {
            List<ExistingMount> mounts = name == null ? MountTable.own() : MountTable.meantBy(name);
            if (name != null && mounts.isEmpty()) {
                throw MountTable.noneFor(name);
            }
            if (name != null && mounts.size() == 1) {
                close(mounts.get(0), patience);
            } else {
                closeAll(mounts, patience);
            }
        }
    }

    private void close(ExistingMount mount, StillWaitingNotice patience) throws IOException {
        Optional<Failure> loss = new UnmountClient(patience, user::warn).unmount(mount);
        if (loss.isPresent()) {
            throw loss.get();
        }
    }

    /** The newest first, since it may lie in an older one. A failure does not stop the rest. */
    private void closeAll(List<ExistingMount> oldestFirst, StillWaitingNotice patience) throws IOException {
        Deque<Failure> failures = new ArrayDeque<>();
        List<ExistingMount> mounts = new ArrayList<>(oldestFirst);
        Collections.reverse(mounts);
        for (ExistingMount mount : mounts) {
            try {
                close(mount, patience);
            } catch (IOException e) {
                Failure failure = Failure.of(e);
                failures.add(new Failure(
                        failure.code(),
                        mount.entry().source() + ": " + failure.getMessage(),
                        failure.hint().orElse(null)));
            }
        }
        Failure last = failures.pollLast();
        failures.forEach(StandardStreams::report);
        if (last != null) {
            throw last;
        }
    }
}
