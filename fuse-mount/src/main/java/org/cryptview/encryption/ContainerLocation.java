package org.cryptview.encryption;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.source.Source;
import org.cryptview.source.SourcePart;
import org.cryptview.source.Sources;
import org.cryptview.source.image.SnapshotSearch;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.user.PrintableText;
import org.cryptview.user.User;

/**
 * Where the user says that a container and its header are.
 *
 * @param name a file, a disk or a URL
 * @param writeBaseImage whether it may be written even if it has snapshots
 * @param part a partition's number, or a logical volume's name
 * @param start a byte of the source
 */
public record ContainerLocation(
        String name,
        boolean followBackingFiles,
        boolean writeBaseImage,
        Optional<Path> header,
        Optional<String> part,
        OptionalLong start,
        User user) {
    /** Whether a part of the source is named. */
    public boolean namesAPart() {
        return part.isPresent() || start.isPresent();
    }

    /** Where the header of the container in that place is. */
    public SourcePart headerPart(SourcePart container) {
        return header.map(file -> SourcePart.whole(Sources.raw(file))).orElse(container);
    }

    /** For a command in a hint: the option that names a detached header, after a space, or nothing. */
    public String headerOption() {
        return header.map(file -> " --header " + PrintableText.word(file)).orElse("");
    }

    /** For a command that retires a secret: a warning of the snapshots and backing files that it will not reach. */
    public Optional<String> oldHeaderWarning() throws IOException {
        return header.isPresent()
                ? Optional.empty()
                : warningOfOtherStates("the old header, and open with its secrets");
    }

    /** The same for one that retires the volume key. */
    public Optional<String> oldVolumeKeyWarning() throws IOException {
        return warningOfOtherStates("data under the old volume key, and open with the old secrets");
    }

    private Optional<String> warningOfOtherStates(String kept) throws IOException {
        Source source = source();
        List<String> states = new ArrayList<>(source.earlierStates());
        if (writeBaseImage) {
            source.file()
                    .map(SnapshotSearch::snapshotsOf)
                    .orElse(List.of())
                    .forEach(file -> states.add("the snapshot " + file));
        }
        return states.isEmpty()
                ? Optional.empty()
                : Optional.of("these stay as they are, so they may keep " + kept + ": "
                        + PrintableText.of(String.join(", ", states)) + "; a copy of " + name
                        + " that 'qemu-img convert' makes afterwards has none of them");
    }

    /** The files that it names, and those that they lead to. */
    public List<Path> files() throws IOException {
        return Stream.concat(source().files().stream(), header.stream()).toList();
    }

    /** The same source, but read-only if a write would spoil a snapshot of it. */
    Source guarded(Source source) {
        return writeBaseImage ? source : Sources.sparingSnapshots(source);
    }

    Source source() throws IOException {
        Source raw = Sources.raw(Path.of(name));
        if (start.isPresent() && Sources.isArchive(name)) {
            return raw;
        }
        if (start.isEmpty() || !Files.isRegularFile(Path.of(name)) || !hasContainerAtStart(raw)) {
            return Sources.named(name, followBackingFiles);
        }
        // A start can also be meant to pass over the header of a flat image. That takes no program that reads images.
        try {
            Source named = Sources.named(name, followBackingFiles);
            return named.isRaw() || hasContainerAtStart(named) ? named : raw;
        } catch (UnsupportedException cannotBeReadAsAnImage) {
            return raw;
        }
    }

    private boolean hasContainerAtStart(Source source) throws IOException {
        try (Resources resources = new Resources()) {
            Storage whole = source.look(resources);
            return Containers.recognises(Part.of("", List.of(new Run(start.getAsLong(), whole.size())))
                    .on(whole));
        }
    }
}
