package org.cryptview.mount.fuse.volume;

import java.io.Closeable;
import java.io.InterruptedIOException;

/** Who has the one file open. Unlike reads, which a cache may answer, that always shows. */
public final class OpenFileCount {
    private long changes;
    private int openFiles;

    /** How often it has been opened or closed. */
    public synchronized long changes() {
        return changes;
    }

    public synchronized int openFiles() {
        return openFiles;
    }

    public synchronized void awaitAllClosed() throws InterruptedIOException {
        try {
            while (openFiles > 0) {
                wait();
            }
        } catch (InterruptedException e) {
            throw new InterruptedIOException();
        }
    }

    /** Counts a user that reads the volume without opening the file, until the result is closed. */
    public Closeable hold() {
        opened();
        return this::closed;
    }

    synchronized int opened() {
        changes++;
        openFiles++;
        return 0;
    }

    synchronized int closed() {
        changes++;
        openFiles--;
        notifyAll();
        return 0;
    }
}
