package org.cryptview.source.image;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.cryptview.source.HeaderFields;
import org.cryptview.storage.Storage;

/** The metadata items of a VHDX (MS-VHDX, section 2.6). If the tables are damaged, it is left to qemu to say so. */
final class VhdxMetadata {
    private static final int TABLE = 64 << 10;
    private static final int REGIONS_AT = 192 << 10;
    private static final int ENTRY = 32;
    private static final int HAS_PARENT = 2;
    private static final int MOST_LOCATOR_ENTRIES = 64;

    /** GUIDs, as they lie in the file. */
    private static final String METADATA_REGION = "06a27c8b90479a4bb8fe575f050f886e";

    private static final String FILE_PARAMETERS = "3767a1ca36fa434db3b633f0aa44e76b";
    private static final String LOGICAL_SECTOR_SIZE = "1dbf41816fa90947ba47f233a8faab5f";
    private static final String PARENT_LOCATOR = "2d5fd3a80bb34d45abf7d3d84834ab0c";

    private final Storage image;
    private final long start;
    private final ByteBuffer table;

    VhdxMetadata(Storage image) throws IOException {
        this.image = image;
        start = entry(HeaderFields.read(image, REGIONS_AT, TABLE), 16, METADATA_REGION)
                .map(region -> region.getLong(16))
                .orElse(image.size());
        table = HeaderFields.read(image, start, TABLE);
    }

    boolean isDifferencing() throws IOException {
        return (item(FILE_PARAMETERS, 0, 8).getInt(4) & HAS_PARENT) != 0;
    }

    int logicalSectorSize() throws IOException {
        return item(LOGICAL_SECTOR_SIZE, 0, 4).getInt();
    }

    /** The ways to the parent, as Windows spells them. */
    List<String> parentPaths() throws IOException {
        List<String> paths = new ArrayList<>();
        int count = Math.min(item(PARENT_LOCATOR, 18, 2).getChar(), MOST_LOCATOR_ENTRIES);
        for (int index = 0; index < count; index++) {
            ByteBuffer pair = item(PARENT_LOCATOR, 20 + 12 * index, 12);
            if (locatorText(pair.getInt(0), pair.getChar(8)).endsWith("_path")) {
                paths.add(locatorText(pair.getInt(4), pair.getChar(10)));
            }
        }
        return paths;
    }

    private String locatorText(int offset, int length) throws IOException {
        return UTF_16LE.decode(item(PARENT_LOCATOR, offset, length)).toString().replace("\0", "");
    }

    /** Some bytes of an item, or zeros if there is no such item. */
    private ByteBuffer item(String guid, int offset, int length) throws IOException {
        long position = entry(table, ENTRY, guid)
                .map(entry -> start + entry.getInt(16) + offset)
                .orElse(image.size());
        return HeaderFields.read(image, position, length).order(LITTLE_ENDIAN);
    }

    private static Optional<ByteBuffer> entry(ByteBuffer table, int first, String guid) {
        ByteBuffer wanted = ByteBuffer.wrap(HexFormat.of().parseHex(guid));
        for (int at = first; at + ENTRY <= table.limit(); at += ENTRY) {
            if (table.slice(at, wanted.limit()).equals(wanted)) {
                return Optional.of(table.slice(at, ENTRY).order(LITTLE_ENDIAN));
            }
        }
        return Optional.empty();
    }
}
