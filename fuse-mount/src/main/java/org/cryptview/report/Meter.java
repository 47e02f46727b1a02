package org.cryptview.report;

/** Shows how far a long task has come. */
public interface Meter extends AutoCloseable {
    void add(long bytes);

    @Override
    void close();
}
