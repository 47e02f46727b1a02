package org.cryptview.formats.tcrypt;

import java.util.Optional;
import org.cryptview.container.TcryptOptions;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Run;
import org.cryptview.volume.Layout;

/** Where a header puts its volume's data. */
record Placement(Header header, Spot spot, Placement.Medium medium) {
    /**
     * The storage that has the data.
     *
     * @param start where that begins on a system disk
     */
    record Medium(long size, long start) {}

    /** The data as the header has it, in the container or on the whole system disk. */
    Run stated() {
        if (spot == Spot.SYSTEM || !header.hasOldLayout()) {
            return new Run(header.offset(), header.size());
        }
        return header.hiddenSize() == 0
                ? new Run(Header.LENGTH, Math.max(0, wholeUnits() - Header.LENGTH))
                : new Run(Math.max(0, Spot.OLD_HIDDEN.in(medium.size()) - header.hiddenSize()), header.hiddenSize());
    }

    Layout layout(Cascade cascade) throws ContainerException {
        Run data = stated();
        if ((spot == Spot.SYSTEM || !header.hasOldLayout()) && header.encryptedSize() < header.size()) {
            throw new UnsupportedException(
                    "the volume is in the middle of being encrypted or decrypted in place: " + header.encryptedSize()
                            + " of its " + header.size() + " bytes are encrypted",
                    "let VeraCrypt finish that first");
        }
        boolean hasAreas = spot != Spot.SYSTEM && !header.hasOldLayout();
        long first = hasAreas
                ? TcryptOptions.HEADER_AREA
                : spot == Spot.SYSTEM ? Spot.SYSTEM.in(0) + Header.LENGTH : Header.LENGTH;
        Header.require(
                data.start() >= first && data.length() > 0,
                "it puts " + data.length() + " bytes of data at byte " + data.start());
        if (spot == Spot.SYSTEM && (medium.start() > 0 || medium.size() == data.length())) {
            return partition(cascade, data);
        }
        Layout layout = Layout.between(
                cascade.scheme(),
                data.start(),
                Math.min(data.end(), medium.size()),
                cascade.isXts() ? data.start() / Header.LENGTH : 0);
        long needed = data.end() + (hasAreas ? TcryptOptions.HEADER_AREA : 0);
        // That also keeps writes away from the headers at the end, whatever this one says.
        return needed <= medium.size()
                ? layout
                : new Layout(
                        layout.scheme(),
                        layout.regions(),
                        Optional.of("the container is cut short: it has " + medium.size()
                                + " bytes, and its header tells of " + needed));
    }

    /**
     * Whether the container goes on past the volume's end, as on a larger disk. The copy of the header is then not at its
     * end, where something else may be. A hidden volume may end as much as a header area before the outer one.
     */
    boolean hasOutgrownTheVolume() {
        return wholeUnits() - stated().end() > (spot.isHidden() ? 2 : 1) * (long) TcryptOptions.HEADER_AREA;
    }

    /** Its sectors are still numbered from the start of the disk. */
    private Layout partition(Cascade cascade, Run data) throws ContainerException {
        long start = medium.start() > 0 ? medium.start() : data.start();
        if (start < data.start() || start + medium.size() > data.end()) {
            throw new UnsupportedException(
                    "that partition is not within the encrypted part of the system disk, which is from byte "
                            + data.start() + " to " + data.end());
        }
        return Layout.between(cascade.scheme(), 0, medium.size(), start / Header.LENGTH);
    }

    private long wholeUnits() {
        return medium.size() - medium.size() % Header.LENGTH;
    }
}
