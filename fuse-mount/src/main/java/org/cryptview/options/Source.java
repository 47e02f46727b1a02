package org.cryptview.options;

import java.io.IOException;
import org.cryptview.container.Container;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;

/** A container that has been found, with its files open to be read. */
public record Source(Extent extent, Storage data, Storage header, Source.Format format) {
    /** Reads a header, or stands in for one. */
    @FunctionalInterface
    public interface Format {
        Container read(Storage header, Storage data) throws IOException;
    }

    /** Reads the header as it is now. Until the container is claimed, another program may replace it. */
    public Container read() throws IOException {
        return format.read(header, data);
    }
}
