package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseLibrary;
import org.cryptview.mount.fuse.kernel.KernelConnection;
import org.cryptview.mount.fuse.kernel.LeaderFollowersPool;
import org.cryptview.mount.fuse.kernel.LibFuse2;
import org.cryptview.os.FuseBackend;

/**
 * A FUSE mount that shows the files of a file system. libfuse mounts it and carries the messages, but we read and answer
 * those ourselves. libfuse 2 has no way to much of what makes a mount exact and quick: renameat2, SEEK_HOLE, O_TMPFILE,
 * ACLs, listings with attributes, and requests of 1 MiB.
 */
public final class FilesMount {
    private final LeaderFollowersPool threads;
    private final FileSystemSession session;

    /**
     * Mounts, and begins to serve.
     *
     * @param options those of FUSE and mount(8)
     */
    public FilesMount(Vfs files, FilesPolicy policy, Path folder, List<String> options, Consumer<String> log)
            throws IOException {
        LibFuse2 libfuse = FuseLibrary.load();
        Pointer channel = mount(
                policy.backend(),
                libfuse,
                folder,
                Stream.concat(options.stream(), policy.fuseOptions().stream()).toList());
        // A channel receives only within a session. This one has no operations, since we never have it process a
        // request.
        libfuse.fuse_session_add_chan(libfuse.fuse_session_new(new byte[4 * Long.BYTES], null), channel);
        this.threads = new LeaderFollowersPool(log);
        if (policy.isRemote()) {
            threads.expectRemoteStorage();
        }
        this.session = new FileSystemSession(files, policy, log);
        // If the threads end first, this makes every access fail, where it would otherwise hang.
        whenEnded(() -> libfuse.fuse_chan_destroy(channel));
        threads.start(new KernelConnection(policy.backend(), libfuse, channel, inbox -> {
            FileRequests requests = new FileRequests(session, inbox.request(), inbox::send);
            return length -> {
                threads.beforeRequest();
                requests.answer();
            };
        }));
    }

    /** Runs an action once the mount is gone, and every request has been answered. It must throw nothing. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public void whenEnded(Runnable action) {
        threads.ended().thenRun(action);
    }

    /** A number that changes with every use that no cache answers. */
    public long activity() {
        return session.uses.sum();
    }

    /** How many writes of mapped pages have failed. */
    public long lostPages() {
        return session.lostPages.get();
    }

    private static Pointer mount(FuseBackend backend, LibFuse2 libfuse, Path folder, List<String> options)
            throws IOException {
        // A struct fuse_args.
        Pointer arguments = Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), 3 * Long.BYTES, true);
        libfuse.fuse_opt_add_arg(arguments, "cryptview");
        options.forEach(option -> libfuse.fuse_opt_add_arg(arguments, FuseLibrary.asArgument(option)));
        Pointer channel = libfuse.fuse_mount(folder.toString(), arguments);
        libfuse.fuse_opt_free_args(arguments);
        if (channel == null) {
            throw FuseLibrary.refusal(backend, folder);
        }
        return channel;
    }
}
