package org.cryptview.lvm;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.cryptview.error.DamagedException;
import org.cryptview.storage.Run;

/** The extents of this physical volume, and who has which. */
final class Extents {
    /** LVM counts extents, and the sectors of one, in 32 bits. */
    static final long MOST = 0xffff_ffffL;

    private record Claim(Run run, String owner) {}

    private final String diskName;
    private final long start;
    private final long size;
    private final long count;
    private final List<Claim> claims = new ArrayList<>();

    Extents(TextSection group, Label label) throws DamagedException {
        TextSection disk = own(group, label);
        diskName = disk.name();
        size = group.number("extent_size", 1, MOST) * Label.SECTOR;
        start = disk.number("pe_start", 0, Label.MOST_BYTES / Label.SECTOR) * Label.SECTOR;
        count = disk.number("pe_count", 0, Math.min(MOST, (Label.MOST_BYTES - start) / size));
        claims.add(new Claim(new Run(0, label.end()), "the label"));
        label.metadataAreas().forEach(area -> claims.add(new Claim(area, "a metadata area")));
    }

    private static TextSection own(TextSection group, Label label) throws DamagedException {
        List<TextSection> found = new ArrayList<>();
        for (TextSection disk : group.section("physical_volumes").sections()) {
            if (disk.text("id").replace("-", "").equals(label.id())) {
                found.add(disk);
            }
        }
        if (found.size() != 1) {
            throw group.damaged("lists this physical volume " + found.size() + " times");
        }
        return found.get(0);
    }

    /** What the segments call this physical volume. */
    String diskName() {
        return diskName;
    }

    /** Gives extents to a volume, and returns their bytes. Both numbers are at most {@link #MOST}. */
    Run claim(String volume, long first, long length) throws DamagedException {
        Faults.require(first + length <= count, volume + " reaches past the last of " + count + " extents");
        Run run = new Run(start + first * size, length * size);
        claims.add(new Claim(run, volume));
        return run;
    }

    /** Without this, a write to one volume could land in another, or in the metadata. */
    void requireNoOverlap() throws DamagedException {
        claims.sort(Comparator.comparingLong(claim -> claim.run().start()));
        for (int i = 1; i < claims.size(); i++) {
            Claim earlier = claims.get(i - 1);
            Claim later = claims.get(i);
            Faults.require(earlier.run().end() <= later.run().start(), later.owner() + " overlaps " + earlier.owner());
        }
    }
}
