package org.cryptview.mount.fuse.volume;

import java.util.function.IntSupplier;

/** Answers a run of requests of one kind on one thread, where libfuse would answer each before it took the next. */
interface RequestRun {
    /**
     * Answers the request that has been received if it is of that kind, and those that follow it.
     *
     * @param next receives one more without waiting, and returns its length if there was one
     * @return the length of a request that is left for the caller to answer, or zero
     */
    int answer(int length, IntSupplier next);
}
