package org.cryptview.lvm;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.cryptview.lvm.Faults.require;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** A header of one sector, then a ring of texts. The header points at the one that is in force. */
final class MetadataArea {
    private static final int MOST_TEXT_BYTES = 4 << 20;

    private static final String SIGNATURE = " LVM2 x[5A%r0N*>";
    private static final int HEADER = 512;
    private static final int IGNORED = 1;

    private MetadataArea() {}

    /** Empty if the area has no text, or LVM was told not to keep it up to date. */
    static Optional<String> text(Storage disk, Run area) throws IOException {
        ByteBuffer header = ByteBuffer.allocate(HEADER).order(LITTLE_ENDIAN);
        read(disk, area.start(), header);
        require(Label.text(header, 4, SIGNATURE.length()).equals(SIGNATURE), "a metadata area has no signature");
        require(
                Checksum.of(header.slice(4, HEADER - 4)) == header.getInt(0),
                "a metadata area's header fails its checksum");
        require(header.getInt(20) == 1, "a metadata area has version " + Integer.toUnsignedString(header.getInt(20)));
        require(
                header.getLong(24) == area.start() && header.getLong(32) == area.length(),
                "a metadata area and the label disagree on where it lies");
        long offset = header.getLong(40);
        long size = header.getLong(48);
        if (offset == 0 || (header.getInt(60) & IGNORED) != 0) {
            return Optional.empty();
        }
        require(offset >= HEADER && offset < area.length(), "the text starts outside its area");
        require(size >= 0 && size <= area.length() - HEADER, "the text is larger than its area");
        Faults.limit(size, MOST_TEXT_BYTES, "bytes of text");

        ByteBuffer text = ByteBuffer.allocate((int) size);
        int beforeWrap = (int) Math.min(size, area.length() - offset);
        read(disk, area.start() + offset, text.slice(0, beforeWrap));
        read(disk, area.start() + HEADER, text.slice(beforeWrap, text.limit() - beforeWrap));
        require(Checksum.of(text) == header.getInt(56), "the text fails its checksum");
        return Optional.of(Label.text(text, 0, text.limit()));
    }

    private static void read(Storage disk, long position, ByteBuffer target) throws IOException {
        require(position + target.remaining() <= disk.size(), "a metadata area is cut short");
        disk.read(position, target);
    }
}
