package org.cryptview.route;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.cryptview.disk.Partitions;
import org.cryptview.error.ContainerException;
import org.cryptview.formats.Containers;
import org.cryptview.lvm.Lvm;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** Lists the parts of some storage, whatever divides it, and the parts of those. */
final class Parts {
    /** What can divide storage. None is looked for within a part that it has made itself. */
    private static final List<Divider> DIVIDERS = List.of(
            new Divider("partition", (storage, sectorSize, isOwnSystemId) -> partitions(storage, sectorSize)),
            new Divider("logical volume", (storage, sectorSize, isOwnSystemId) -> Lvm.volumes(storage, isOwnSystemId)));

    private final Predicate<String> isOwnSystemId;

    Parts(Predicate<String> isOwnSystemId) {
        this.isOwnSystemId = isOwnSystemId;
    }

    private record Divider(String kind, Reader reader) {}

    @FunctionalInterface
    private interface Reader {
        /** None if the storage is not divided in this way. */
        List<Part> read(Storage storage, OptionalInt sectorSize, Predicate<String> isOwnSystemId) throws IOException;
    }

    /**
     * A part, with its runs counted in the outermost storage.
     *
     * @param kind what it is called: "partition"
     * @param parent the part that it lies in, if any
     */
    record Node(String kind, Part part, Optional<Node> parent) {
        /** From the outermost part down to this one. */
        List<Node> way() {
            return Stream.concat(parent.stream().flatMap(above -> above.way().stream()), Stream.of(this))
                    .toList();
        }
    }

    /** Each comes before its own parts. */
    List<Node> of(Storage storage, OptionalInt sectorSize) throws IOException {
        return within(storage, sectorSize, Optional.empty());
    }

    private List<Node> within(Storage whole, OptionalInt sectorSize, Optional<Node> parent) throws IOException {
        Storage storage = parent.map(node -> node.part().on(whole)).orElse(whole);
        List<String> above = parent.stream()
                .flatMap(node -> node.way().stream())
                .map(Node::kind)
                .toList();
        List<Node> nodes = new ArrayList<>();
        for (Divider divider : DIVIDERS) {
            if (nodes.isEmpty() && !above.contains(divider.kind())) {
                for (Part part : divider.reader().read(storage, sectorSize, isOwnSystemId)) {
                    Node node = new Node(
                            divider.kind(),
                            parent.map(outer -> nested(outer.part(), part)).orElse(part),
                            parent);
                    nodes.add(node);
                    nodes.addAll(below(whole, node));
                }
            }
        }
        return nodes;
    }

    /** Damage within one part must not close the others. */
    private List<Node> below(Storage whole, Node node) throws IOException {
        try {
            // A BitLocker boot sector ends as an MBR does.
            return Containers.recognises(node.part().on(whole))
                    ? List.of()
                    : within(whole, OptionalInt.empty(), Optional.of(node));
        } catch (ContainerException e) {
            return List.of(new Node(
                    node.kind(),
                    Part.refused(node.part().name() + "/*", String.valueOf(e.getMessage())),
                    Optional.of(node)));
        }
    }

    private static Part nested(Part outer, Part inner) {
        // A partition's number alone would be that of another.
        String name = inner.name().contains("/") ? inner.name() : outer.name() + "/" + inner.name();
        List<Run> runs = new ArrayList<>();
        Optional<String> readOnly = inner.readOnlyReason().or(outer::readOnlyReason);
        for (Run run : inner.runs()) {
            runs.addAll(outer.beneath(run));
            if (run.end() > outer.size()) {
                readOnly = Optional.of(name + " is cut short: it reaches past the end of the part that holds it");
                break;
            }
        }
        return new Part(name, runs, readOnly, inner.refusal());
    }

    private static List<Part> partitions(Storage storage, OptionalInt sectorSize) throws IOException {
        return Partitions.of(storage, sectorSize, Containers::recognises).stream()
                .map(partition -> Part.of(
                        String.valueOf(partition.number()), List.of(new Run(partition.start(), partition.length()))))
                .toList();
    }
}
