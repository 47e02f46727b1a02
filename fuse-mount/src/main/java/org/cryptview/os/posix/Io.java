package org.cryptview.os.posix;

import java.io.IOException;

/** The JDK's functional interfaces, for work that may fail with an {@link IOException}. */
public interface Io {
    /** As {@link Runnable}. */
    interface Action {
        void run() throws IOException;
    }

    /** As {@link java.util.function.Supplier}. */
    interface Supplier<T> {
        T get() throws IOException;
    }

    /** As {@link java.util.function.Consumer}. */
    interface Consumer<T> {
        void accept(T value) throws IOException;
    }

    /** As {@link java.util.function.Function}. */
    interface Function<T, R> {
        R apply(T value) throws IOException;
    }
}
