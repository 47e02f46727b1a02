package org.cryptview.route;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Volume;

/**
 * The way from a source to a plaintext. It holds no secret and nothing open, so one process can find it and another
 * take it.
 *
 * @param container where the container lies in the source
 * @param layout where the volume lies in the container. It has every reason against writing that the way has met.
 * @param inside which bytes of the volume are wanted
 * @param guarded bytes of the volume that no write may reach
 */
public record Route(List<Run> container, Layout layout, List<Run> inside, List<Run> guarded) {
    /** Keeps copies of the lists. */
    public Route {
        container = List.copyOf(container);
        inside = List.copyOf(inside);
        guarded = List.copyOf(guarded);
    }

    /** To the whole volume of the container in a part of the source. */
    public static Route to(Storage source, Part container, Layout layout) {
        return new Route(
                container.runs(),
                restricted(layout, container, source.size()),
                List.of(new Run(0, layout.size())),
                List.of());
    }

    /** On to a part of the whole volume. */
    public Route into(Part part) {
        return new Route(container, restricted(layout, part, layout.size()), part.runs(), guarded);
    }

    /** The same, but a write fails if it would reach these bytes of the volume, where another one is hidden. */
    public Route guarding(Run range) {
        return new Route(
                container,
                layout,
                inside,
                Stream.concat(guarded.stream(), Stream.of(range)).toList());
    }

    private static Layout restricted(Layout layout, Part part, long present) {
        long end = part.runs().stream().mapToLong(Run::end).max().orElse(0);
        Optional<String> cutShort = end <= present
                ? Optional.empty()
                : Optional.of("the image is cut short: it has " + present
                        + " bytes, and the part that is opened ends at " + end);
        return new Layout(
                layout.scheme(),
                layout.regions(),
                Stream.of(layout.readOnlyReason(), part.readOnlyReason(), cutShort)
                        .flatMap(Optional::stream)
                        .reduce((one, other) -> one + "; " + other));
    }

    /** Takes the way, with its own copy of the key. The source stays the caller's. */
    public Plaintext open(Storage source, Secret key, Access access) {
        return open(source, key, access, false, Accelerator.NONE);
    }

    /** The same, perhaps with holes as {@link Volume#openSparse} has them, and with faster code for what that offers. */
    public Plaintext open(Storage source, Secret key, Access access, boolean sparse, Accelerator accelerator) {
        return new Plaintext(
                Volume.open(Part.of("", container).on(source), layout, key, access, sparse, accelerator),
                inside,
                guarded);
    }
}
