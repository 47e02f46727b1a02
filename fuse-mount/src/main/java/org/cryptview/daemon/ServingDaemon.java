package org.cryptview.daemon;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.cryptview.crypto.Secret;
import org.cryptview.files.ContainerFiles;
import org.cryptview.fuse.FuseMount;
import org.cryptview.platform.MountEntry;
import org.cryptview.report.Failure;
import org.cryptview.storage.Storage;
import org.cryptview.system.Resources;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Volume;
import org.jspecify.annotations.Nullable;

/** The daemon's work, in whichever process does it. */
public final class ServingDaemon implements Daemon {
    private static final Duration RETRY = Duration.ofMillis(500);

    private final boolean foreground;
    private final Thread owner = Thread.currentThread();
    private final Resources resources = new Resources();
    private final DaemonNote note = new DaemonNote(ProcessHandle.current().pid());
    private @Nullable Prepared prepared;
    private @Nullable Volume volume;
    private @Nullable MountEntry entry;

    private record Prepared(MountRequest request, Storage storage, FuseMount fuse, Log log) {}

    /** One in the foreground logs to the error stream. */
    public ServingDaemon(boolean foreground) {
        this.foreground = foreground;
    }

    @Override
    public void prepare(MountRequest request) throws IOException {
        Storage storage = ContainerFiles.claim(request.container(), request.access() == Access.READ_WRITE, resources);
        Log log = Log.open(request.logFile(), foreground, request.folder());
        prepared = new Prepared(request, storage, new FuseMount(request.sharing(), log), log);
    }

    /** A signal that comes meanwhile waits for this to finish. */
    @Override
    public synchronized DaemonNote start(Layout layout, Secret key) throws IOException {
        Prepared parts = requireNonNull(prepared);
        MountRequest request = parts.request();
        volume = request.discards()
                ? Volume.openSparse(parts.storage(), layout, key, request.access())
                : Volume.open(parts.storage(), layout, key, request.access());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> onSignal(parts)));
        parts.fuse().start(volume, request.container().path(), request.folder(), note::text);
        entry = Mounts.awaitEntry(request.folder());
        return note;
    }

    @Override
    public void await() throws IOException {
        Prepared parts = requireNonNull(prepared);
        parts.fuse().awaitEnd();
        try {
            requireNonNull(volume).sync();
        } catch (IOException e) {
            parts.log().accept("unmounted, but the last sync failed: " + Failure.reason(e));
            throw e;
        }
        parts.log().accept("unmounted");
    }

    @Override
    public void close() throws IOException {
        if (volume != null) {
            volume.close();
        }
        resources.close();
    }

    /** The JVM ends when this returns. So it goes on until the mount is gone, and leaves ending to the owner. */
    private void onSignal(Prepared parts) {
        MountEntry mounted;
        synchronized (this) {
            mounted = entry;
        }
        String lastObstacle = "";
        while (mounted != null && owner.isAlive()) {
            String obstacle = parts.fuse().hasEnded() ? "" : tryToStop(mounted);
            if (!obstacle.isEmpty() && !obstacle.equals(lastObstacle)) {
                parts.log().accept("told to stop, but still serving: " + obstacle);
            }
            lastObstacle = obstacle;
            LockSupport.parkNanos(RETRY.toNanos());
        }
    }

    /** Returns what is in the way, if anything. */
    private String tryToStop(MountEntry mounted) {
        try {
            requireNonNull(volume).sync();
        } catch (IOException e) {
            requireNonNull(prepared).log().accept("sync failed: " + Failure.reason(e));
        }
        try {
            // After a lazy unmount, whatever is at the folder now is somebody else's.
            if (!Mounts.topEntry(mounted.folder()).map(MountEntry::id).equals(Optional.of(mounted.id()))) {
                return "the mount is detached or covered, and may still be in use";
            }
            Teardown teardown = new Teardown(mounted);
            teardown.checkUnused();
            teardown.unmount();
            return "";
        } catch (IOException e) {
            return Failure.reason(e);
        }
    }
}
