package org.cryptview.route;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.error.ContainerException;
import org.cryptview.formats.Containers;
import org.cryptview.formats.luks1.Luks1Container;
import org.cryptview.formats.raid.RaidMember;
import org.cryptview.storage.Part;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.Storage;

/** Words for the parts of a disk, as errors list them. */
final class PartPhrases {
    private PartPhrases() {}

    /** "partitions and logical volumes". */
    static String kinds(List<Parts.Node> some) {
        return some.stream().map(node -> node.kind() + "s").distinct().collect(joining(" and "));
    }

    /** Each with its size and content: "1 (4 MiB, luks2), 2 (1 MiB, unknown)". */
    static String list(List<Parts.Node> some, Storage storage) throws IOException {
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
        if (!Containers.recognises(part)) {
            return trouble(part).orElse(Content.of(part).map(Content::toString).orElse("unknown"));
        }
        try {
            return Containers.open(part).info().type();
        } catch (ContainerException e) {
            return "damaged or unsupported";
        }
    }

    /** What it is, if it may hold a container that has no signature at its start. */
    static Optional<String> trouble(Storage part) throws IOException {
        if (Luks1Container.reencrypting(part).isPresent()) {
            return Optional.of("luks1 in re-encryption");
        }
        Optional<String> member = RaidMember.of(part).map(RaidMember::toString);
        return member.isPresent() ? member : Containers.damagedType(part).map(type -> "damaged " + type);
    }
}
