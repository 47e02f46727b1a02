package org.cryptview.mount.fuse.files;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.mount.fuse.kernel.InitReply;
import org.cryptview.mount.fuse.kernel.SlowTransferDetector;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.posix.Errno;

/** What all threads of a mount of files share: the file system, and what has been agreed with the kernel. */
final class FileSystemSession {
    private static final int MINOR_VERSION = 33;
    private static final int MAC_MINOR_VERSION = 19;

    private static final int ASYNC_READ = 1;
    private static final int BIG_WRITES = 1 << 5;

    /** The umask is ours to apply, since a default ACL overrides it. */
    private static final int DONT_MASK = 1 << 6;

    private static final int IOCTL_ON_DIRECTORIES = 1 << 11;
    private static final int READDIRPLUS = 1 << 13;
    private static final int READDIRPLUS_WHERE_IT_HELPS = 1 << 14;
    private static final int NO_OPEN = 1 << 17;
    private static final int PARALLEL_LOOKUPS = 1 << 18;

    /** The kernel enforces ACLs, and with them the modes. */
    private static final int POSIX_ACL = 1 << 20;

    private static final int CACHE_SYMLINKS = 1 << 23;

    /** We clear the set-ID bits of a file that is written. That spares a request before every write. */
    private static final int KILL_PRIVILEGES = 1 << 28;

    /** SETXATTR says whether a new ACL is to clear the set-group-ID bit. */
    private static final int LONG_SETXATTR = 1 << 29;

    private static final int WANTED_OF_LINUX = LONG_SETXATTR
            | ASYNC_READ
            | BIG_WRITES
            | DONT_MASK
            | IOCTL_ON_DIRECTORIES
            | InitReply.ASYNC_DIO
            | PARALLEL_LOOKUPS
            | InitReply.MAX_PAGES
            | CACHE_SYMLINKS
            | KILL_PRIVILEGES;

    final Vfs files;
    final NodeIds nodes;
    final Spellings spellings;
    final FilesPolicy policy;
    final SlowTransferDetector transfers;
    final Consumer<String> log;
    final Optional<OpenListings> listings;
    final LongAdder uses = new LongAdder();

    /** Writes of mapped pages that have failed. The program that changed them hears of that only if it syncs. */
    final AtomicLong lostPages = new AtomicLong();

    private volatile int offered;

    FileSystemSession(Vfs files, FilesPolicy policy, Consumer<String> log) {
        this.files = files;
        this.nodes = new NodeIds(files);
        this.spellings = new Spellings(files, policy.backend());
        this.policy = policy;
        this.transfers = new SlowTransferDetector();
        this.log = log;
        this.listings =
                policy.backend() == FuseBackend.FUSE_T ? Optional.of(new OpenListings(files)) : Optional.empty();
    }

    /**
     * We need OPEN and RELEASE only as signs of use, or to check the caller, and a newer Linux can leave them out. It does so once it has
     * had ENOSYS for OPEN. After that answer to CREATE it sends MKNOD instead, which no RELEASE follows.
     */
    void declineOpenUnlessNeeded() throws ErrnoException {
        if (!policy.reportsUse() && !policy.checksCallers() && (offered & NO_OPEN) != 0) {
            throw new ErrnoException(Errno.ENOSYS);
        }
    }

    /**
     * How long the kernel may cache that a name is missing, or that it leads to a file which is no directory. It takes each spelling
     * for a name of its own, so where case is ignored, a change under one would leave the others out of date. A directory it
     * caches under one spelling only.
     */
    long secondsValidForName() {
        return files.ignoresCase() && files.isWritable() ? 0 : policy.secondsValid();
    }

    boolean hasLongSetXattr() {
        return (offered & LONG_SETXATTR) != 0;
    }

    /** Answers INIT. macFUSE gives the higher flags other meanings. */
    void agree(FuseRequest request, FilesReply reply) {
        int kernelMinor = request.intAt(InitReply.REQUEST_MINOR);
        offered = request.intAt(InitReply.REQUEST_FLAGS) & (policy.backend().isMac() ? ASYNC_READ : -1);
        int flags = offered
                & (WANTED_OF_LINUX
                        | (policy.enforcesModes() && files.has(Capabilities.Attributes.class) ? POSIX_ACL : 0)
                        | (secondsValidForName() > 0 ? READDIRPLUS | READDIRPLUS_WHERE_IT_HELPS : 0));

        InitReply.write(
                reply.body(),
                Math.min(kernelMinor, policy.backend().isMac() ? MAC_MINOR_VERSION : MINOR_VERSION),
                request.intAt(InitReply.REQUEST_MAX_READAHEAD),
                flags);
    }
}
