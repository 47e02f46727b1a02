package org.cryptview.formats.luks2;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.error.ContainerException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.KeySlot;

/**
 * The two header copies of a LUKS2 container that has been a LUKS1 one.
 *
 * @param areasEnd where the room for key material ends
 */
public record ConvertedHeader(String uuid, String cipher, long dataOffset, KeyDigest digest, long areasEnd) {
    /** Both copies, at their smallest. Key material can begin here. */
    public static final int LENGTH = 32 << 10;

    /** The furthest that key material can reach. */
    public static final long LARGEST_END = LENGTH + Luks2Metadata.LARGEST_SLOTS_AREA;

    /** The bytes, with these slots in them. */
    public ByteBuffer with(List<KeySlot> slots) throws ContainerException {
        int size = LENGTH / 2;
        Luks2Segment segment =
                new Luks2Segment(dataOffset, OptionalLong.empty(), 0, cipher, Fields.SECTOR, Optional.empty());
        Luks2Metadata metadata = Luks2Metadata.withoutSlots(segment, digest, size, areasEnd);
        for (KeySlot slot : slots) {
            metadata = metadata.changedTo(metadata.with(slot));
        }
        HeaderCopy fields = HeaderCopy.blank(size, "", uuid);
        String json = metadata.root().json().toString();
        return ByteBuffer.allocate(LENGTH)
                .put(fields.next(0, json).bytes())
                .put(fields.next(size, json).bytes())
                .flip();
    }
}
