package org.cryptview.user;

/** Shows how far a long task has come. */
public interface ProgressMeter extends AutoCloseable {
    void add(long bytes);

    @Override
    default void close() {}
}
