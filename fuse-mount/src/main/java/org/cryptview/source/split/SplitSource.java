package org.cryptview.source.split;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.HeaderFields;
import org.cryptview.source.Source;
import org.cryptview.source.SourceProbe;
import org.cryptview.source.image.ImageFormat;
import org.cryptview.source.image.VhdHeaders;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/** A raw disk in numbered files, named by the first. Nothing writes to one, so it needs no lock. */
public record SplitSource(SplitImageSegments names, List<Path> files) implements Source {
    public static Optional<Source> recognise(SourceProbe candidate) throws IOException {
        Optional<SplitImageSegments> named = SplitImageSegments.from(candidate.path());
        if (named.isEmpty() || candidate.size() == 0) {
            return Optional.empty();
        }
        SplitImageSegments names = named.get();
        checkIsFirst(names);
        List<Path> files = names.consecutive();
        Optional<Path> later = names.beyondGap(files.size());
        Optional<Path> second = files.stream().skip(1).findFirst().or(() -> later);
        if (second.isEmpty() || (hasOwnHeader(names.first()) && hasOwnHeader(second.get()))) {
            return Optional.empty();
        }
        if (later.isPresent()) {
            throw names.notWhole(names.after(files.size()) + " is missing");
        }
        if (ImageFormat.of(candidate.first()) != ImageFormat.RAW) {
            throw new Failure(
                    candidate.name() + " begins a split " + ImageFormat.of(candidate.first())
                            + " image, and only a raw one is read in segments",
                    "join the segments into one file with cat");
        }
        names.checkSizes(files);
        return Optional.of(new SplitSource(names, files));
    }

    private static void checkIsFirst(SplitImageSegments names) throws IOException {
        Path zeroth = names.numbered(0);
        if (names.firstNumber() == 1
                && Files.isRegularFile(zeroth)
                && Files.size(zeroth) >= Files.size(names.first())
                && !(hasOwnHeader(zeroth) && hasOwnHeader(names.first()))) {
            throw new Failure(
                    names.first() + " is the second segment of a split image",
                    "name the first, " + zeroth + "; if each is a container by itself, rename one");
        }
    }

    /** Numbered files that each have one are copies or versions, and no segments. */
    private static boolean hasOwnHeader(Path file) throws IOException {
        try (Resources resources = new Resources()) {
            Storage bytes = ContainerFiles.open(file, false, resources);
            return Containers.recognises(bytes)
                    || ImageFormat.of(HeaderFields.read(bytes, 0, HeaderFields.SECTOR)) != ImageFormat.RAW
                    || new VhdHeaders(bytes).id().isPresent();
        }
    }

    @Override
    public String toString() {
        return names.first().toString();
    }

    /** The other segments lie beside this name, even if it is a link. */
    @Override
    public String address() throws IOException {
        return names.first().resolveSibling(".").toRealPath() + "/"
                + names.first().getFileName();
    }

    @Override
    public Optional<Path> file() {
        return Optional.of(names.first());
    }

    @Override
    public Optional<String> kind() {
        return Optional.of("split");
    }

    @Override
    public Optional<String> readOnlyReason() {
        return Optional.of("it is a split raw image");
    }

    /** Nothing records how many segments there were. Only one that is not full is surely the last. */
    @Override
    public Optional<String> warning() throws IOException {
        Path last = files.get(files.size() - 1);
        return Files.size(last) < Files.size(names.first())
                ? Optional.empty()
                : Optional.of("the split image is taken to end with " + last + ", which is full; if there was a "
                        + names.after(files.size()) + ", that is missing");
    }

    @Override
    public Storage look(Resources resources) throws IOException {
        return Source.bounded(resources.add(new SplitStorage(files)));
    }
}
