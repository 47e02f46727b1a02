package org.cryptview.lvm;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** Finds the logical volumes of a physical volume. */
public final class Lvm {
    private Lvm() {}

    /**
     * The volumes that LVM would show, named {@code group/volume}. Those that are not linear, or not wholly here, are
     * listed as refused.
     *
     * @return nothing if this is no physical volume, or holds no text of a volume group
     * @throws DamagedException if no copy of the metadata is whole, or the newest contradicts itself
     * @throws UnsupportedException if the metadata is past a limit
     */
    public static List<Part> volumes(Storage physicalVolume) throws IOException {
        return volumes(physicalVolume, id -> false);
    }

    /** The same on a host that may write to the groups with its own system ID. */
    public static List<Part> volumes(Storage physicalVolume, Predicate<String> isOwnSystemId) throws IOException {
        Optional<Label> label = Label.find(physicalVolume);
        if (label.isEmpty()) {
            return List.of();
        }
        Optional<TextSection> group = newestGroup(physicalVolume, label.get());
        return group.isEmpty() ? List.of() : VolumeGroup.parts(group.get(), label.get(), isOwnSystemId);
    }

    private static Optional<TextSection> newestGroup(Storage disk, Label label) throws IOException {
        List<Copy> copies = new ArrayList<>();
        List<DamagedException> damage = new ArrayList<>();
        for (Run area : label.metadataAreas()) {
            try {
                Optional<String> text = MetadataArea.text(disk, area);
                if (text.isPresent()) {
                    copies.add(Copy.of(text.get()));
                }
            } catch (DamagedException e) {
                // An area that an image lacks says nothing against one that is there, and empty.
                if (area.start() < disk.size()
                        || area.equals(label.metadataAreas().get(0))) {
                    damage.add(e);
                }
            }
        }
        if (copies.isEmpty() && !damage.isEmpty()) {
            throw damage.get(0);
        }
        return copies.stream().max(Comparator.comparingLong(Copy::sequence)).map(Copy::group);
    }

    /** One area's account of the group. Each change to the group raises the sequence number. */
    private record Copy(long sequence, TextSection group) {
        static Copy of(String text) throws IOException {
            List<TextSection> groups = TextParser.parse(text).sections();
            Faults.require(groups.size() == 1, "the text has " + groups.size() + " volume groups");
            return new Copy(groups.get(0).number("seqno", 0, 0xffff_ffffL), groups.get(0));
        }
    }
}
