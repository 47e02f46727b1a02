package org.cryptview.mount.fuse.kernel;

/** What {@link LeaderFollowersPool} need of a connection. */
public interface RequestSource {
    /** Each thread gets one of its own. */
    Receiver newReceiver();

    /** Whether {@link Receiver#isMoreWaiting} can ever say yes. */
    default boolean canBePolled() {
        return false;
    }

    /** Holds one request at a time. */
    interface Receiver {
        /** Waits for a request and returns its length: 0 once unmounted, or minus an errno. */
        int receive();

        boolean isMoreWaiting();

        /** Answers the request that was received last. */
        void answer(int length);
    }
}
