package org.cryptview.lvm;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.cryptview.error.DamagedException;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;

/** Turns the text of a volume group into parts of one of its physical volumes. */
final class VolumeGroup {
    private static final int MOST_VOLUMES = 8192;
    private static final int MOST_SEGMENTS = 32_768;

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9+_.-]+");

    private final TextSection group;
    private final TextSection volumes;
    private final Extents extents;
    private final Snapshots snapshots = new Snapshots();

    private VolumeGroup(TextSection group, Label label) throws DamagedException {
        this.group = group;
        this.volumes = group.section("logical_volumes");
        this.extents = new Extents(group, label);
    }

    static List<Part> parts(TextSection group, Label label, Predicate<String> isOwnSystemId) throws IOException {
        return group.has("logical_volumes") ? new VolumeGroup(group, label).parts(isOwnSystemId) : List.of();
    }

    private List<Part> parts(Predicate<String> isOwnSystemId) throws IOException {
        List<TextSection> all = volumes.sections();
        Faults.limit(all.size(), MOST_VOLUMES, "logical volumes");
        Faults.limit(all.stream().mapToLong(volume -> volume.sections().size()).sum(), MOST_SEGMENTS, "segments");
        Map<TextSection, List<LvmSegment>> segments = new LinkedHashMap<>();
        for (TextSection volume : all) {
            List<LvmSegment> own = LvmSegment.of(volume);
            for (LvmSegment segment : own) {
                snapshots.note(segment);
            }
            segments.put(volume, own);
        }
        Optional<String> otherUsers = otherUsers(isOwnSystemId);
        List<Part> parts = new ArrayList<>();
        for (Map.Entry<TextSection, List<LvmSegment>> entry : segments.entrySet()) {
            TextSection volume = entry.getKey();
            // Hidden volumes claim their extents too.
            Part part = place(fullName(volume), entry.getValue());
            if (snapshots.isSnapshot(volume.name())) {
                parts.add(refused(part.name(), "is a snapshot"));
            } else if (volume.hasFlag("VISIBLE") && entry.getValue().stream().noneMatch(Snapshots::isTie)) {
                Part own = part.refusal().isPresent() ? part : restrict(part, volume);
                parts.add(
                        own.refusal().isPresent()
                                ? own
                                : otherUsers.map(own::readOnly).orElse(own));
            }
        }
        extents.requireNoOverlap();
        return List.copyOf(parts);
    }

    /** Why another host may be writing to the group. */
    private Optional<String> otherUsers(Predicate<String> isOwnSystemId) throws DamagedException {
        String subject = "the volume group " + group.name();
        String lockType = optionalText("lock_type");
        if (!lockType.isEmpty() && !lockType.equals("none")) {
            return Optional.of(subject + " is shared between hosts, under locks of the type " + lockType);
        }
        if (group.has("status") && group.hasFlag("CLUSTERED")) {
            return Optional.of(subject + " is shared between the hosts of a cluster");
        }
        return Optional.of(optionalText("system_id"))
                .filter(host -> !host.isEmpty() && !isOwnSystemId.test(host))
                .map(host -> subject + " belongs to the host with the system ID " + host + ", which may be using it");
    }

    private String optionalText(String key) throws DamagedException {
        return group.has(key) ? Faults.printable(group.text(key)) : "";
    }

    private String fullName(TextSection volume) throws DamagedException {
        for (TextSection named : List.of(group, volume)) {
            if (!NAME.matcher(named.name()).matches()) {
                throw named.damaged("has a name that LVM does not allow");
            }
        }
        return group.name() + "/" + volume.name();
    }

    private Part place(String name, List<LvmSegment> segments) throws DamagedException {
        List<Run> runs = new ArrayList<>();
        List<String> obstacles = new ArrayList<>();
        for (LvmSegment segment : segments) {
            List<LvmSegment.Stripe> stripes = segment.stripes();
            if (stripes.size() != 1) {
                obstacles.add(segment.kind());
            }
            for (LvmSegment.Stripe stripe : stripes) {
                if (stripe.holder().equals(extents.diskName())) {
                    runs.add(extents.claim(name, stripe.first(), stripe.length()));
                } else if (group.section("physical_volumes").has(stripe.holder())) {
                    obstacles.add("has extents on another disk");
                } else if (volumes.has(stripe.holder())) {
                    obstacles.add("lies on the volume " + stripe.holder() + ", as during a pvmove");
                } else {
                    throw segment.fields().damaged("lies on a disk that the group does not list");
                }
            }
        }
        return obstacles.isEmpty() ? Part.of(name, runs) : refused(name, obstacles.get(0));
    }

    private Part restrict(Part part, TextSection volume) throws DamagedException {
        if (snapshots.awaitsMerge(volume.name())) {
            return refused(part.name(), "has a snapshot that is being merged into it");
        }
        if (snapshots.isOrigin(volume.name())) {
            return part.readOnly("the logical volume " + part.name() + " is the origin of a snapshot");
        }
        // A group that is shared or has a system ID says WRITE_LOCKED for WRITE, to keep old versions of LVM out.
        return volume.hasFlag("WRITE") || volume.hasFlag("WRITE_LOCKED")
                ? part
                : part.readOnly("LVM marks the logical volume " + part.name() + " read-only");
    }

    private static Part refused(String name, String predicate) {
        return Part.refused(name, "the logical volume " + name + " " + predicate + ", so only LVM can open it");
    }
}
