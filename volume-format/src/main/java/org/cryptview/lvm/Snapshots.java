package org.cryptview.lvm;

import java.util.HashSet;
import java.util.Set;
import org.cryptview.error.DamagedException;

/** What snapshots mean for volumes whose own segments look like any other's. */
final class Snapshots {
    private final Set<String> stores = new HashSet<>();
    private final Set<String> origins = new HashSet<>();
    private final Set<String> merging = new HashSet<>();

    /**
     * A snapshot is two volumes in the text: a linear one with the user's name for it, which stores the changed chunks,
     * and one that LVM names and never shows, whose segment ties that store to its origin.
     */
    static boolean isTie(LvmSegment segment) {
        return segment.type().equals("snapshot");
    }

    /** Takes note of the volumes that a segment names. */
    void note(LvmSegment segment) throws DamagedException {
        TextSection fields = segment.fields();
        if (isTie(segment)) {
            boolean merges = fields.has("merging_store");
            stores.add(fields.text(merges ? "merging_store" : "cow_store"));
            (merges ? merging : origins).add(fields.text("origin"));
        } else if (fields.has("external_origin")) {
            origins.add(fields.text("external_origin"));
        }
    }

    boolean isSnapshot(String volume) {
        return stores.contains(volume);
    }

    /** A write that the kernel does not see would change the snapshot too. */
    boolean isOrigin(String volume) {
        return origins.contains(volume);
    }

    /** Part of such a volume's content is still in the snapshot's store. */
    boolean awaitsMerge(String volume) {
        return merging.contains(volume);
    }
}
