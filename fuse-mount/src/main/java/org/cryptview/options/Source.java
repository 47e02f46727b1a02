package org.cryptview.options;

import java.io.IOException;
import java.nio.file.Files;
import org.cryptview.container.Container;
import org.cryptview.error.BusyException;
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

    /**
     * Refuses to go on if the container was formatted anew, or replaced, before it was claimed.
     *
     * @param file the file's identity when {@code container} was read
     */
    public void checkStillIs(Container container, Object file) throws IOException {
        boolean luks = ContainerType.LUKS.covers(container.info().type());
        if (!file.equals(identity()) || (luks && !read().keySlots().isSameVolume(container.keySlots()))) {
            throw new BusyException(extent.path() + " was replaced while it was being opened");
        }
    }

    /** Tells the file that has the name now from one that has it later. */
    public Object identity() throws IOException {
        return Files.getAttribute(extent.path(), "fileKey");
    }
}
