package org.cryptview.container;

/** A container with its key. Closing it wipes the key. */
public record Unlocked(Container container, VolumeKey key) implements AutoCloseable {
    @Override
    public void close() {
        key.close();
    }
}
