package org.cryptview.source;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Optional;
import org.cryptview.storage.Storage;

/** Whether an image has a parent, in the formats where qemu follows none. In a VHD, it would read zeros instead. */
final class Differencing {
    private static final int DIFFERENCING = 4;
    private static final int VHDX_TABLE = 64 << 10;
    private static final int VHDX_REGIONS_AT = 192 << 10;
    private static final int VHDX_ENTRY = 32;
    private static final int VHDX_HAS_PARENT = 2;

    /** GUIDs, as they lie in the file. */
    private static final String METADATA_REGION = "06a27c8b90479a4bb8fe575f050f886e";

    private static final String FILE_PARAMETERS = "3767a1ca36fa434db3b633f0aa44e76b";

    private Differencing() {}

    static boolean isVhd(Storage image) throws IOException {
        ByteBuffer footerCopy = Headers.read(image, 0, Headers.SECTOR);
        return Headers.has(footerCopy, 0, "conectix") && footerCopy.getInt(60) == DIFFERENCING;
    }

    static boolean isVdi(Storage image) throws IOException {
        return read(image, 76, 4).getInt() == DIFFERENCING;
    }

    /** If the tables are damaged, it is left to qemu to say so. */
    static boolean isVhdx(Storage image) throws IOException {
        Optional<ByteBuffer> region = entry(read(image, VHDX_REGIONS_AT, VHDX_TABLE), 16, METADATA_REGION);
        if (region.isEmpty()) {
            return false;
        }
        long metadata = region.get().getLong(16);
        Optional<ByteBuffer> item = entry(read(image, metadata, VHDX_TABLE), 32, FILE_PARAMETERS);
        return item.isPresent()
                && (read(image, metadata + item.get().getInt(16), 8).getInt(4) & VHDX_HAS_PARENT) != 0;
    }

    private static Optional<ByteBuffer> entry(ByteBuffer table, int first, String guid) {
        ByteBuffer wanted = ByteBuffer.wrap(HexFormat.of().parseHex(guid));
        for (int at = first; at + VHDX_ENTRY <= table.limit(); at += VHDX_ENTRY) {
            if (table.slice(at, wanted.limit()).equals(wanted)) {
                return Optional.of(table.slice(at, VHDX_ENTRY).order(LITTLE_ENDIAN));
            }
        }
        return Optional.empty();
    }

    private static ByteBuffer read(Storage image, long position, int length) throws IOException {
        return Headers.read(image, position, length).order(LITTLE_ENDIAN);
    }
}
