package org.cryptview.source.image;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.source.HeaderFields;
import org.cryptview.storage.Storage;

/** The header of a VirtualBox image. */
final class VdiHeader {
    private static final int DIFFERENCING = 4;

    private final ByteBuffer header;

    VdiHeader(Storage image) throws IOException {
        header = HeaderFields.read(image, 0, HeaderFields.SECTOR).order(LITTLE_ENDIAN);
    }

    boolean isDifferencing() {
        return header.getInt(76) == DIFFERENCING;
    }

    /** What a differencing image knows this one by. */
    ByteBuffer id() {
        return header.slice(392, 16);
    }

    Optional<ByteBuffer> parentId() {
        return isDifferencing() ? Optional.of(header.slice(424, 16)) : Optional.empty();
    }
}
