package org.cryptview.mount.daemon;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.util.Optional;
import org.cryptview.crypto.Secret;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.posix.Posix;
import org.cryptview.route.Route;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;

/** The other end of {@link BackgroundDaemonClient}: takes its orders from standard input, then serves. */
public final class DaemonMain {
    public static final String ARGUMENT = "--daemon";

    private DaemonMain() {}

    public static ExitCode run() {
        DaemonProtocol protocol =
                new DaemonProtocol(StandardStreams.input(), new BufferedOutputStream(StandardStreams.output()));
        try (ServingDaemon daemon = new ServingDaemon(Optional.empty())) {
            VolumeMount.warmUp();
            MountRequest request = (MountRequest) protocol.receive();
            // Until a folder under autofs is mounted, only the process group of whoever mounts it may look at it.
            if (!request.settings().forFstab()) {
                leaveTheCallersSession();
            }
            daemon.prepare(request);
            protocol.answer("prepared");
            Route route = (Route) protocol.receive();
            try (Secret key = protocol.receiveKey()) {
                DaemonControl.Started started = daemon.start(route, key);
                leaveTheCallersSession();
                protocol.answer(started);
            }
            Optional<Object> order = protocol.receiveOrder();
            if (order.isEmpty()) {
                daemon.stop();
            } else if (order.get() instanceof MountLease) {
                new Thread(() -> daemon.evictAndStop(awaitEndOfLease(protocol)), "lease").start();
            }
            daemon.await();
            return ExitCode.SUCCESS;
        } catch (IOException | RuntimeException | Error e) {
            Failure failure = Failure.of(e);
            protocol.answer(failure);
            return failure.code();
        }
    }

    /** Returns the command that the mount was for. Its handle is taken early, since the number may come to be another's. */
    private static Optional<ProcessHandle> awaitEndOfLease(DaemonProtocol protocol) {
        Optional<ProcessHandle> command = Optional.empty();
        for (Optional<Object> order = protocol.receiveOrder(); order.isPresent(); order = protocol.receiveOrder()) {
            command = ((MountLease) order.get()).command().flatMap(ProcessHandle::of);
        }
        return command;
    }

    /** Its Ctrl-C and hang-up are meant for other programs. A second call changes nothing. */
    private static void leaveTheCallersSession() throws IOException {
        Posix.libc().setsid();
    }
}
