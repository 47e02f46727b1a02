package org.cryptview.lvm;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.cryptview.error.DamagedException;

/**
 * A stretch of a logical volume.
 *
 * @param start the volume's extent at which it starts
 * @param length its number of extents
 * @param fields all that the text says of it
 */
record LvmSegment(long start, long length, String type, TextSection fields) {
    /** Where one stripe starts: at an extent of a physical volume, or of another logical one. */
    record Stripe(String holder, long first, long length) {}

    /** Those of a volume, in its own order. They cover it exactly once. */
    static List<LvmSegment> of(TextSection volume) throws DamagedException {
        List<LvmSegment> segments = new ArrayList<>();
        for (TextSection fields : volume.sections()) {
            segments.add(new LvmSegment(
                    fields.number("start_extent", 0, Extents.MOST),
                    fields.number("extent_count", 1, Extents.MOST),
                    fields.text("type"),
                    fields));
        }
        long stated = volume.number("segment_count", 1, Extents.MOST);
        if (stated != segments.size()) {
            throw volume.damaged("has segment_count " + stated + ", but " + segments.size() + " segments");
        }
        segments.sort(Comparator.comparingLong(LvmSegment::start));
        long end = 0;
        for (LvmSegment segment : segments) {
            if (segment.start != end) {
                throw volume.damaged(
                        segment.start > end
                                ? "has a gap at extent " + end
                                : "has two segments for extent " + segment.start);
            }
            end += segment.length;
        }
        return segments;
    }

    /** LVM records a linear segment as a striped one with one stripe. Other types have none. */
    List<Stripe> stripes() throws DamagedException {
        if (!type.equals("striped")) {
            return List.of();
        }
        long count = fields.number("stripe_count", 1, length);
        List<Value> pairs = fields.list("stripes");
        if (pairs.size() != 2 * count || length % count != 0) {
            throw fields.damaged("has stripe_count " + count + ", which does not fit its stripes and extents");
        }
        List<Stripe> stripes = new ArrayList<>();
        for (int i = 0; i < pairs.size(); i += 2) {
            stripes.add(new Stripe(
                    fields.text("a stripe's disk", pairs.get(i)),
                    fields.number("a stripe's extent", pairs.get(i + 1), 0, Extents.MOST),
                    length / count));
        }
        return stripes;
    }

    /** What a volume with such a segment is, unless the segment is linear. Flags may follow a type, after a plus. */
    String kind() {
        String base = type.replaceFirst("(?s)\\+.*", "");
        if (base.startsWith("raid")) {
            return "is a RAID volume";
        }
        return switch (base) {
            case "thin" -> "is a thin volume";
            case "thin-pool" -> "is a thin pool";
            case "mirror" -> "is a mirror";
            case "cache" -> "is a cached volume";
            case "cache-pool" -> "is a cache pool";
            case "writecache" -> "has a write cache";
            case "vdo" -> "is a VDO volume";
            case "vdo-pool" -> "is a VDO pool";
            default -> type.equals("striped") ? "is striped" : "has a segment of type '" + Faults.printable(type) + "'";
        };
    }
}
