package org.cryptview.route;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.cryptview.disk.Content;
import org.cryptview.disk.Partitions;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/**
 * Storage that may be divided, by a partition table or by LVM. It may be what holds a container, or a container's
 * plaintext. Each way to choose a part gives the one that fits, or an error that lists them.
 */
public final class Disk {
    private final String name;
    private final Storage storage;
    private final OptionalInt sectorSize;
    private final Parts parts;
    private @Nullable List<Parts.Node> nodes;

    /**
     * Reads nothing yet.
     *
     * @param name for messages
     * @param sectorSize that of the device, if it is one
     * @param isOwnSystemId tells this host's LVM system ID. A volume group with any other is read-only.
     */
    public Disk(String name, Storage storage, OptionalInt sectorSize, Predicate<String> isOwnSystemId) {
        this.parts = new Parts(isOwnSystemId);
        this.name = name;
        this.storage = storage;
        this.sectorSize = sectorSize;
    }

    /** The same on a host that has no system ID. */
    public Disk(String name, Storage storage, OptionalInt sectorSize) {
        this(name, storage, sectorSize, id -> false);
    }

    /** The same for an image, or a plaintext. */
    public Disk(String name, Storage storage) {
        this(name, storage, OptionalInt.empty());
    }

    /** One layer on the way to a part: "partition", "2". */
    public record Step(String kind, String name, long size) {}

    /** All its parts, each followed by those within it. */
    public List<Part> parts() throws IOException {
        return nodes().stream().map(Parts.Node::part).toList();
    }

    /** A partition by its number, or a logical volume as {@code group/volume} or {@code volume}. */
    public Part named(String wanted) throws IOException {
        List<Parts.Node> exact = matching(node -> node.part().name().equals(wanted.replaceFirst("^0+(?=[0-9]+$)", "")));
        List<Parts.Node> fits = exact.isEmpty()
                ? matching(node ->
                        !node.kind().equals("partition") && node.part().name().endsWith("/" + wanted))
                : exact;
        String kind = wanted.matches("[0-9]+") ? "partition " : "logical volume ";
        if (nodes().isEmpty()) {
            throw new UnsupportedException(
                    name + " has no partition table and no logical volumes", "name no part of it");
        }
        if (fits.size() != 1) {
            throw new UnsupportedException(
                    name + " has " + (fits.isEmpty() ? "no " : "more than one ") + kind + wanted,
                    "it has " + describe(fits.isEmpty() ? nodes() : fits));
        }
        Part part = fits.get(0).part();
        if (part.refusal().isPresent()) {
            throw new UnsupportedException(part.refusal().get());
        }
        return holdsTheLayout(fits.get(0))
                ? part.readOnly("partition " + part.name() + " holds the partition table, or other partitions")
                : part;
    }

    /** As the entry for a hybrid ISO's own image does. */
    private boolean holdsTheLayout(Parts.Node node) throws IOException {
        if (!node.kind().equals("partition") || node.parent().isPresent()) {
            return false;
        }
        Run own = node.part().runs().get(0);
        return own.start() == 0
                || matching(other -> other.parent().isEmpty()).stream()
                        .map(other -> other.part().runs().get(0).start())
                        .anyMatch(start -> start > own.start() && start < own.end());
    }

    /** From a byte up to the next edge of a partition, since LUKS would take all that follows. */
    public Part from(long start) throws IOException {
        if (start > storage.size()) {
            throw new UnsupportedException(name + " ends at byte " + storage.size() + ", before the start at " + start);
        }
        return start == 0
                ? Part.whole(storage)
                : Part.of("byte " + start, List.of(new Run(start, edgeAfter(start) - start)));
    }

    private long edgeAfter(long start) throws IOException {
        try {
            boolean certain = hasSignature();
            return Partitions.of(storage, sectorSize, Containers::recognises).stream()
                    .filter(partition -> certain || partition.start() == start)
                    .flatMap(partition -> Stream.of(partition.start(), partition.end()))
                    .filter(edge -> edge > start)
                    .reduce(Math::min)
                    .orElse(storage.size());
        } catch (DamagedException whichIsWhatAStartIsFor) {
            return storage.size();
        }
    }

    /** The one encrypted part, or the whole if it is not divided. A partition comes before what lies in another. */
    public Part container() throws IOException {
        try {
            if (isUndivided()) {
                return Part.whole(storage);
            }
        } catch (DamagedException table) {
            if (Containers.damagedType(storage).isEmpty()) {
                throw table;
            }
            return Part.whole(storage);
        }
        List<Parts.Node> all =
                matching(node -> Containers.recognises(node.part().on(storage)));
        List<Parts.Node> outermost =
                all.stream().filter(node -> node.parent().isEmpty()).toList();
        List<Parts.Node> encrypted = outermost.size() == 1 ? outermost : all;
        if (encrypted.isEmpty()) {
            return beneathAStrayTable();
        }
        if (encrypted.size() > 1) {
            throw new UnsupportedException(
                    name + " has several encrypted " + PartPhrases.kinds(encrypted) + ": " + describe(encrypted),
                    "choose one, as in --partition " + encrypted.get(0).part().name());
        }
        return encrypted.get(0).part();
    }

    /** With no container among the parts: the whole, if that is a damaged one and no part is seen to be in use. */
    private Part beneathAStrayTable() throws IOException {
        String fault = name + " is a whole disk, and none of its " + PartPhrases.kinds(nodes()) + " is ";
        Optional<String> beneath = Containers.damagedType(storage);
        if (beneath.isPresent()) {
            if (matching(node -> Content.of(node.part().on(storage)).isPresent())
                    .isEmpty()) {
                return Part.whole(storage);
            }
            throw new UnsupportedException(
                    fault + "an encrypted container: " + describe(nodes()) + "; beneath its table is a damaged "
                            + beneath.get() + " container, which may be older",
                    "--start 0 names that one; a write to it destroys what the " + PartPhrases.kinds(nodes())
                            + " hold");
        }
        List<Parts.Node> suspects =
                matching(node -> PartPhrases.trouble(node.part().on(storage)).isPresent());
        if (suspects.isEmpty()) {
            checkAllWasSeen("an encrypted container");
        }
        throw suspects.isEmpty()
                ? new UnsupportedException(
                        fault + "an encrypted container: " + describe(nodes()),
                        "for one without a header, name it with --partition")
                : new UnsupportedException(
                        fault + "a container that opens as it is: " + describe(nodes()),
                        "add --partition " + suspects.get(0).part().name() + " to be told what to do with that one");
    }

    /**
     * Looks whether a part that is to be opened as a container is a member of an md RAID array.
     *
     * @return a warning, if it is one and yet begins with a container
     * @throws UnsupportedException if it is one and does not; for a mirror, the hint has the container's place
     */
    public Optional<String> checkRaid(Part part) throws IOException {
        return RaidCheck.of(name, storage, part);
    }

    /** For a format without a signature: the one part that looks random, or the whole if it is not divided. */
    public Part randomLooking() throws IOException {
        if (!hasSignature() || isUndivided()) {
            return Part.whole(storage);
        }
        List<Parts.Node> fits = matching(node -> Content.looksRandom(node.part().on(storage))
                && Content.of(node.part().on(storage)).isEmpty()
                && !Containers.recognises(node.part().on(storage)));
        if (fits.isEmpty()) {
            checkAllWasSeen("an encrypted volume");
        }
        if (fits.size() != 1) {
            throw new UnsupportedException(
                    name + " is a whole disk, and " + (fits.isEmpty() ? "none" : "more than one") + " of its "
                            + PartPhrases.kinds(nodes()) + " looks encrypted: " + describe(nodes()),
                    "name one with --partition; for the disk that Windows starts from, add --tcrypt-system");
        }
        return fits.get(0).part();
    }

    /** All of it, for a container whose data has no signature to find it by. */
    public Part undivided() throws IOException {
        if (hasSignature() && !isUndivided()) {
            throw new UnsupportedException(
                    name + " is a whole disk, and a header does not say which partition is its own: "
                            + describe(nodes()),
                    "add --partition N, or --start 0 if the data really takes the whole disk");
        }
        return Part.whole(storage);
    }

    /** The one part with a file system, or the whole if it is not divided. An unknown one counts if no other does. */
    public Part fileSystem() throws IOException {
        if (isUndivided()) {
            return Part.whole(storage);
        }
        List<Parts.Node> known = withFileSystems();
        List<Parts.Node> candidates = known.isEmpty()
                ? matching(node -> node.part().size() > 0
                        && Content.of(node.part().on(storage)).isEmpty())
                : known;
        if (known.isEmpty() && candidates.size() != 1) {
            checkAllWasSeen("a file system");
        }
        if (candidates.size() != 1) {
            throw new UnsupportedException(
                    name
                            + (known.isEmpty()
                                    ? " has no file system that is known here: " + describe(nodes())
                                    : " has several file systems: " + describe(known)),
                    candidates.isEmpty()
                            ? null
                            : "choose one, as in --inside "
                                    + candidates.get(0).part().name());
        }
        return candidates.get(0).part();
    }

    /** The parts that hold a file system which is known here. There are none if it is not divided. */
    public List<Part> fileSystems() throws IOException {
        return isUndivided()
                ? List.of()
                : withFileSystems().stream().map(Parts.Node::part).toList();
    }

    private List<Parts.Node> withFileSystems() throws IOException {
        return matching(node -> Content.of(node.part().on(storage))
                .filter(Content::isFileSystem)
                .isPresent());
    }

    /** Comes before any statement that no part holds something, since a part that cannot be read may hold it. */
    private void checkAllWasSeen(String wanted) throws IOException {
        boolean cutShort = !matching(node ->
                        node.part().size() > 0 && node.part().on(storage).size() == 0)
                .isEmpty();
        if (cutShort || !matching(this::isClosed).isEmpty()) {
            throw new UnsupportedException(
                    name + " may have " + wanted + " where cryptview cannot look: " + describe(nodes()),
                    cutShort
                            ? "it ends before one of these begins: get the rest of the image"
                            : "a logical volume that LVM has activated (vgchange -ay) can be named by its device in /dev/mapper");
        }
    }

    /** A physical volume lists no volumes if only the group's other disks have the metadata. */
    private boolean isClosed(Parts.Node node) throws IOException {
        return node.part().refusal().isPresent()
                || (Content.of(node.part().on(storage)).equals(Optional.of(Content.LVM))
                        && matching(other -> other.parent().equals(Optional.of(node)))
                                .isEmpty());
    }

    /** The layers down to one of its parts. There are none for the whole, or for a place that was given in bytes. */
    public List<Step> stepsTo(Part part) {
        return Stream.ofNullable(nodes)
                .flatMap(List::stream)
                .filter(node -> node.part().name().equals(part.name())
                        && node.part().runs().equals(part.runs()))
                .limit(1)
                .flatMap(node -> node.way().stream())
                .map(node ->
                        new Step(node.kind(), node.part().name(), node.part().size()))
                .toList();
    }

    /** One of its parts in words, with what it holds: "partition 2 (4 MiB, luks2)". */
    public String describe(Part part) throws IOException {
        List<Parts.Node> found = matching(node -> node.part().equals(part));
        return found.isEmpty() ? "all of " + name : found.get(0).kind() + " " + describe(found.subList(0, 1));
    }

    /** A BitLocker boot sector ends as an MBR does. */
    private boolean isUndivided() throws IOException {
        return Containers.recognises(storage) || nodes().isEmpty();
    }

    /** A GPT that is found without one may be a leftover, so it does not overrule what the user says. */
    private boolean hasSignature() throws IOException {
        return Content.of(storage).isPresent();
    }

    private List<Parts.Node> nodes() throws IOException {
        nodes = nodes == null ? parts.of(storage, sectorSize) : nodes;
        return nodes;
    }

    private List<Parts.Node> matching(Criterion test) throws IOException {
        List<Parts.Node> fits = new ArrayList<>();
        for (Parts.Node node : nodes()) {
            if (test.passes(node)) {
                fits.add(node);
            }
        }
        return fits;
    }

    private String describe(List<Parts.Node> some) throws IOException {
        return PartPhrases.list(some, storage);
    }

    @FunctionalInterface
    private interface Criterion {
        boolean passes(Parts.Node node) throws IOException;
    }
}
