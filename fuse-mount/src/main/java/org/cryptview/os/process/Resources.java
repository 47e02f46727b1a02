package org.cryptview.os.process;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Things to close, in the reverse order of their opening. */
public final class Resources implements Closeable {
    private final Deque<Closeable> opened = new ArrayDeque<>();

    public <T extends Closeable> T add(T resource) {
        opened.push(resource);
        return resource;
    }

    /** Closes them all, and then throws the first failure. */
    @Override
    public void close() throws IOException {
        Closeable last = opened.poll();
        if (last != null) {
            try (this) {
                last.close();
            }
        }
    }
}
