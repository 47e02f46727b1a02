package org.cryptview.formats.luks2;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.OptionalLong;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.luks.Fields;

/**
 * The encrypted data.
 *
 * @param size empty if it takes all that follows
 */
record Segment(long offset, OptionalLong size, long ivTweak, String cipher, int sectorSize) {
    static final List<Integer> SECTOR_SIZES = List.of(512, 1024, 2048, 4096);

    private static final String DYNAMIC = "dynamic";

    /** Other types have no cipher, and are read only so far that the container can be described. */
    static Segment of(Node node) throws DamagedException {
        boolean encrypted = node.text("type").endsWith("crypt");
        int sectorSize = encrypted ? (int) node.number("sector_size", 512, 4096) : Fields.SECTOR;
        node.require(SECTOR_SIZES.contains(sectorSize), "sector_size", "is not a power of two");
        return new Segment(
                node.bytes("offset", Fields.SECTOR),
                node.text("size").equals(DYNAMIC)
                        ? OptionalLong.empty()
                        : OptionalLong.of(node.bytes("size", sectorSize)),
                encrypted ? node.unsigned("iv_tweak") : 0,
                encrypted ? node.text("encryption") : "none",
                sectorSize);
    }

    JsonObject toJson() {
        return Json.object(
                "type",
                "crypt",
                "offset",
                String.valueOf(offset),
                "size",
                size.isPresent() ? String.valueOf(size.getAsLong()) : DYNAMIC,
                "iv_tweak",
                Long.toUnsignedString(ivTweak),
                "encryption",
                cipher,
                "sector_size",
                sectorSize);
    }
}
