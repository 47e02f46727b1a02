package org.cryptview.mount.fuse.volume;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import jnr.ffi.Struct;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.cryptview.mount.fuse.kernel.FuseLibrary;
import org.cryptview.mount.fuse.kernel.InitReply;
import org.cryptview.mount.fuse.kernel.KernelConnection;
import org.cryptview.mount.fuse.kernel.LeaderFollowersPool;
import org.cryptview.mount.fuse.kernel.LibFuse2;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.Posix;
import org.cryptview.route.Plaintext;
import ru.serce.jnrfuse.struct.FileStat;

/** One FUSE mount, from loading libfuse until something unmounts it. */
public final class VolumeMount {
    public static final String FILE_NAME = "volume.img";

    /** A link that no listing shows. Its text tells {@code status} and {@code unmount} about the daemon. */
    public static final String STATUS_LINK = ".cryptview";

    private final LibFuse2 libfuse;
    private final FuseBackend backend;
    private final Consumer<String> log;
    private final LeaderFollowersPool threads;
    private final FuseCallbacks callbacks;
    private final AtomicLong failedWrites = new AtomicLong();
    private volatile boolean begun;
    private volatile boolean cachesWrites;
    private boolean hasJournal;

    /** Checks that mounting can work here, and says what to change if not. */
    public VolumeMount(FuseAccess sharing, Consumer<String> log) throws IOException {
        this(FuseBackend.installed(), sharing, log);
    }

    public VolumeMount(FuseBackend backend, FuseAccess sharing, Consumer<String> log) throws IOException {
        this.backend = backend;
        this.libfuse = FuseLibrary.load();
        Platform.current().mounting().checkFuse(sharing);
        this.log = log;
        this.threads = new LeaderFollowersPool(log);
        this.callbacks = new FuseCallbacks(log);
    }

    /** Pays the first-use costs of the C libraries, the callbacks and AES ahead of time. */
    public static void warmUp() {
        new FuseCallbacks(line -> {});
        FileStat.of(Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), 256))
                .st_mode
                .set(0);
        SectorScheme scheme = SectorScheme.of(CipherSpec.parse("aes-xts-plain64"), SectorScheme.CLASSIC_SECTOR);
        try (SectorCipher cipher = SectorCipher.create(scheme, Secret.adopt(new byte[32]))) {
            ByteBuffer sector = ByteBuffer.allocateDirect(scheme.sectorSize());
            cipher.decrypt(0, sector, sector);
        }
        try {
            Posix.isRoot();
            FuseLibrary.load();
        } catch (UnsupportedException reportedOnMounting) {
            // Nobody is listening yet.
        }
    }

    /** To be called before {@link #mount}. A write then returns before we have it, and fails only at the next fsync. */
    public void letKernelCacheWrites() {
        cachesWrites = !backend.isMac();
    }

    /** To be called before {@link #mount}, for a volume whose writes go through a journal. */
    public void batchSmallWrites() {
        hasJournal = true;
    }

    public boolean kernelCachesWrites() {
        return cachesWrites;
    }

    /** Mounts, and returns what starts serving. Until that has run, every access to the mount waits. */
    public Runnable mount(Plaintext volume, String container, Path folder, FuseAccess sharing, Supplier<String> status)
            throws IOException {
        if (volume.isRemote()) {
            threads.expectRemoteStorage();
        }
        Map<String, Supplier<String>> links = backend == FuseBackend.FSKIT
                ? Map.of(STATUS_LINK, status, FuseBackend.CONTAINER_LINK, () -> container)
                : Map.of(STATUS_LINK, status);
        VolumeFileOperations file = new VolumeFileOperations(volume, failedWrites, cachesWrites);
        callbacks.serve(new VolumeFolderOperations(volume, sharing, links), file);
        List<String> arguments = new ArrayList<>(List.of("cryptview", "-f", folder.toString()));
        for (String option : options(volume, container, sharing)) {
            arguments.add(FuseLibrary.asArgument(option));
        }
        Struct operations = callbacks.operations();
        Pointer fuse = libfuse.fuse_setup(
                arguments.size(),
                arguments.toArray(new String[0]),
                Struct.getMemory(operations),
                Struct.size(operations),
                Memory.allocateDirect(operations.getRuntime(), Long.BYTES),
                Memory.allocateDirect(operations.getRuntime(), Long.BYTES),
                null);
        if (fuse == null) {
            throw FuseLibrary.refusal(backend, folder);
        }
        Pointer session = libfuse.fuse_get_session(fuse);
        log.accept("mounted " + container + (volume.isWritable() ? "" : ", read-only"));
        Pointer channel = libfuse.fuse_session_next_chan(session, null);
        Optional<RequestRun.Factory> runs = runsFor(volume);
        KernelConnection kernel = new KernelConnection(backend, libfuse, channel, inbox -> {
            RequestRun run =
                    runs.map(factory -> factory.create(file, inbox, log)).orElse(null);
            return length -> {
                int left = run == null ? length : run.answer(length, inbox::receiveIfWaiting);
                if (left > 0) {
                    answer(session, channel, inbox.memory(), left);
                }
            };
        });
        if (runs.isPresent()) {
            kernel.stopBlocking();
        }
        return () -> threads.start(kernel);
    }

    /** Which requests are taken in runs, if any. Writes to a server have a thread each, and share a commit through the volume itself. */
    private Optional<RequestRun.Factory> runsFor(Plaintext volume) {
        if (backend.isMac()) {
            return Optional.empty();
        }
        if (volume.isRemote()) {
            return Optional.of(ReadWindow::new);
        }
        return hasJournal ? Optional.of(WriteBatch::new) : Optional.empty();
    }

    /** The kernel sends nothing else until its first request has been answered. */
    private void answer(Pointer session, Pointer channel, Pointer request, int length) {
        if (begun) {
            threads.beforeRequest();
            libfuse.fuse_session_process(session, request, length, channel);
        } else {
            begun = true;
            int extras = cachesWrites ? InitReply.WRITEBACK_CACHE : 0;
            log.accept("serving with " + InitHandshake.answer(libfuse, session, channel, request, length, extras));
        }
    }

    private List<String> options(Plaintext volume, String container, FuseAccess sharing) {
        List<String> options = new ArrayList<>(Platform.current().mounting().fuseOptions(container, sharing));
        options.addAll(backend.fuseOptions());
        if (!volume.isWritable()) {
            options.add("ro");
        }
        return options;
    }

    public OpenFileCount usage() {
        return callbacks.usage();
    }

    /** How many writes inside the volume have been answered with an error. */
    public long failedWrites() {
        return failedWrites.get();
    }

    /** Whether the mount is gone, and every request has been answered. */
    public boolean hasEnded() {
        return threads.ended().isDone();
    }

    public void awaitEnd() {
        threads.ended().join();
    }

    /** Gives up after a while. */
    public void awaitEnd(Duration limit) {
        try {
            threads.ended().get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException | ExecutionException | TimeoutException notYet) {
            // Every caller looks at hasEnded next.
        }
    }
}
