package org.cryptview.source.image;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.source.HeaderFields;
import org.cryptview.storage.Storage;

/** The footer of a VHD, and the header that a dynamic or differencing one has too. */
public final class VhdHeaders {
    static final String COOKIE = "conectix";

    private static final int FIXED = 2;
    private static final int DIFFERENCING = 4;

    private final ByteBuffer footer;
    private final ByteBuffer header;

    public VhdHeaders(Storage image) throws IOException {
        ByteBuffer copy = HeaderFields.read(image, 0, HeaderFields.SECTOR);
        footer = HeaderFields.has(copy, 0, COOKIE)
                ? copy
                : HeaderFields.read(image, image.size() - HeaderFields.SECTOR, HeaderFields.SECTOR);
        header = HeaderFields.read(image, footer.getLong(16), HeaderFields.SECTOR);
    }

    boolean isDifferencing() {
        return HeaderFields.has(footer, 0, COOKIE) && footer.getInt(60) == DIFFERENCING;
    }

    /** What a differencing image knows this one by. There is none if the file is no VHD. */
    public Optional<ByteBuffer> id() {
        return HeaderFields.has(footer, 0, COOKIE) ? Optional.of(footer.slice(68, 16)) : Optional.empty();
    }

    Optional<ByteBuffer> parentId() {
        return isDifferencing() ? Optional.of(header.slice(40, 16)) : Optional.empty();
    }

    /**
     * Whether the size in the footer counts, and not the geometry, which is rounded down. Virtual PC and qemu show their
     * guests the geometry. For their images it therefore stands if it is larger, or if no blocks lie beyond it.
     */
    boolean hasStatedSize() {
        if (!HeaderFields.has(footer, 28, "vpc ") && !HeaderFields.has(footer, 28, "qemu")) {
            return true;
        }
        long stated = footer.getLong(48);
        long sectors =
                (long) footer.getChar(56) * Byte.toUnsignedInt(footer.get(58)) * Byte.toUnsignedInt(footer.get(59));
        long mapped = Integer.toUnsignedLong(header.getInt(28)) * Integer.toUnsignedLong(header.getInt(32));
        return stated >= sectors * HeaderFields.SECTOR && (footer.getInt(60) == FIXED || mapped >= stated);
    }
}
