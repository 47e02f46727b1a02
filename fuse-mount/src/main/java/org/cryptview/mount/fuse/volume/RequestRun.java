package org.cryptview.mount.fuse.volume;

import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.cryptview.mount.fuse.kernel.FuseReply;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.mount.fuse.kernel.KernelConnection;

/** Answers a run of requests of one kind on one thread, where libfuse would answer each before it took the next. */
abstract class RequestRun {
    final VolumeFileOperations file;
    final FuseRequest request;
    final FuseReply reply;
    final Consumer<String> log;

    /** Makes one for each thread. */
    interface Factory {
        RequestRun create(VolumeFileOperations file, KernelConnection.Inbox inbox, Consumer<String> log);
    }

    RequestRun(VolumeFileOperations file, KernelConnection.Inbox inbox, Consumer<String> log) {
        this.file = file;
        this.request = inbox.request();
        this.reply = new FuseReply(inbox::send);
        this.log = log;
    }

    /**
     * Answers the request that has been received if it is of that kind, and those that follow it.
     *
     * @param next receives one more without waiting, and returns its length if there was one
     * @return the length of a request that is left for the caller to answer, or zero
     */
    abstract int answer(int length, IntSupplier next);
}
