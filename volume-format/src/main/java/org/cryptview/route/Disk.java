package org.cryptview.route;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.disk.Content;
import org.cryptview.disk.Partitions;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Sizes;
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
    private @Nullable List<Parts.Node> nodes;

    /**
     * Reads nothing yet.
     *
     * @param name for messages
     * @param sectorSize that of the device, if it is one
     */
    public Disk(String name, Storage storage, OptionalInt sectorSize) {
        this.name = name;
        this.storage = storage;
        this.sectorSize = sectorSize;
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
        return part;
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
            return Partitions.of(storage, sectorSize, Containers::recognises).stream()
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
        if (isUndivided()) {
            return Part.whole(storage);
        }
        List<Parts.Node> all =
                matching(node -> Containers.recognises(node.part().on(storage)));
        List<Parts.Node> outermost =
                all.stream().filter(node -> node.parent().isEmpty()).toList();
        List<Parts.Node> encrypted = outermost.size() == 1 ? outermost : all;
        if (encrypted.isEmpty()) {
            throw new UnsupportedException(
                    name + " is a whole disk, and none of its " + kinds(nodes()) + " is an encrypted container: "
                            + describe(nodes()),
                    "for one without a header, name it with --partition");
        }
        if (encrypted.size() > 1) {
            throw new UnsupportedException(
                    name + " has several encrypted " + kinds(encrypted) + ": " + describe(encrypted),
                    "choose one, as in --partition " + encrypted.get(0).part().name());
        }
        return encrypted.get(0).part();
    }

    /** All of it, for a container whose data has no signature to find it by. */
    public Part undivided() throws IOException {
        if (!isUndivided()) {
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
        List<Parts.Node> known = matching(node -> Content.of(node.part().on(storage))
                .filter(Content::isFileSystem)
                .isPresent());
        List<Parts.Node> candidates = known.isEmpty()
                ? matching(node -> node.part().size() > 0
                        && Content.of(node.part().on(storage)).isEmpty())
                : known;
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

    /** The layers down to one of its parts. There are none for the whole, or for a place that was given in bytes. */
    public List<Step> stepsTo(Part part) {
        return Stream.ofNullable(nodes)
                .flatMap(List::stream)
                .filter(node -> node.part().equals(part))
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

    private List<Parts.Node> nodes() throws IOException {
        if (nodes == null) {
            nodes = Parts.of(storage, sectorSize);
        }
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

    private static String kinds(List<Parts.Node> some) {
        return some.stream().map(node -> node.kind() + "s").distinct().collect(joining(" and "));
    }

    private String describe(List<Parts.Node> some) throws IOException {
        List<String> phrases = new ArrayList<>();
        for (Parts.Node node : some) {
            Part part = node.part();
            String facts = part.refusal().isPresent()
                    ? part.refusal().get()
                    : Sizes.format(part.size()) + ", " + content(part.on(storage));
            phrases.add(part.name() + " (" + facts + ")");
        }
        return String.join(", ", phrases);
    }

    private static String content(Storage part) throws IOException {
        try {
            return Containers.open(part).info().type();
        } catch (ContainerException e) {
            return Containers.recognises(part)
                    ? "damaged or unsupported"
                    : Content.of(part).map(Content::toString).orElse("unknown");
        }
    }

    @FunctionalInterface
    private interface Criterion {
        boolean passes(Parts.Node node) throws IOException;
    }
}
