package org.cryptview.format;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.Locked;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.PartFinder.Search;
import org.cryptview.format.veracrypt.TcryptChoice;
import org.cryptview.formats.Containers;
import org.cryptview.os.posix.Resources;
import org.cryptview.route.Disk;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.Source;
import org.cryptview.source.SourcePart;
import org.cryptview.source.Sources;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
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
        Optional<ContainerType> type,
        Optional<Path> header,
        Optional<String> part,
        OptionalLong start,
        TcryptChoice tcrypt,
        User user) {

    public boolean isTcrypt() {
        return type.filter(ContainerType::isTcrypt).isPresent();
    }

    /** The same with fewer things to try on a VeraCrypt header. */
    public ContainerLocation narrowed(Optional<String> hash, Optional<String> cipher) throws UnsupportedException {
        if (!isTcrypt() && (hash.isPresent() || cipher.isPresent())) {
            throw new UnsupportedException("here, --hash and --cipher go only with --type tcrypt");
        }
        return new ContainerLocation(
                name,
                followBackingFiles,
                writeBaseImage,
                type,
                header,
                part,
                start,
                tcrypt.narrowed(hash, cipher),
                user);
    }

    public boolean isPlain() throws UnsupportedException {
        boolean plain = type.equals(Optional.of(ContainerType.PLAIN));
        if (plain && header.isPresent()) {
            throw new UnsupportedException("a plain volume has no header, so --header does not apply");
        }
        return plain;
    }

    /** Whether a part of the source is named. */
    public boolean namesAPart() {
        return part.isPresent() || start.isPresent();
    }

    /** Refuses a container that is not what {@code --type} says. */
    public Container ofTheRightType(Container container) throws UnsupportedException {
        String format = container.info().type();
        if (type.isPresent() && !type.get().covers(format)) {
            throw new UnsupportedException("the container is " + format + ", not " + type.get(), "leave out --type");
        }
        return container;
    }

    /** Where a new container goes. That is never guessed, and a whole file is taken as a file, even if it is an image. */
    public SourcePart forWriting() throws IOException {
        if (!namesAPart()) {
            return SourcePart.whole(
                    guarded(name.matches("(?s)nbd[a-z+]*://.*") ? source() : Sources.raw(Path.of(name))));
        }
        try (Resources resources = new Resources()) {
            return named(resources).place();
        }
    }

    /** What the options name, and else the whole source. */
    FoundContainer named(Resources resources) throws IOException {
        return locate(Search.NONE, resources);
    }

    /** The same, but without options a disk's only encrypted part is taken. Its header is not looked at. */
    public FoundContainer located(Resources resources) throws IOException {
        if (isTcrypt()) {
            return locate(tcrypt.system() ? Search.NONE : Search.RANDOM, resources);
        }
        return locate(header.isEmpty() ? Search.CONTAINER : Search.UNDIVIDED, resources);
    }

    /** Finds a container that has a header, and opens it to be read. */
    public FoundContainer find(Resources resources) throws IOException {
        return find(false, resources);
    }

    /** Opens a container to change its header, once no other program is doing so. */
    public Container openForChange(Resources resources) throws IOException {
        if (isTcrypt()) {
            throw new UnsupportedException(
                    "a VeraCrypt volume has one secret, and no key slots",
                    "'cryptview key change' replaces that secret");
        }
        FoundContainer found = find(true, resources);
        SourcePart place = headerPlace(found);
        place.checkWritable();
        place.watchName(resources);
        Storage area = place.part().on(place.source().openForKeys(resources));
        place.lockHeader(true, resources, user);
        return read(area, header.isEmpty() ? area : found.data());
    }

    public SourcePart headerPlace(FoundContainer found) {
        return header.map(file -> SourcePart.whole(Sources.raw(file))).orElse(found.place());
    }

    /** The files that it names, and those that they lead to. */
    public List<Path> files() throws IOException {
        return Stream.concat(source().files().stream(), header.stream()).toList();
    }

    private FoundContainer locate(Search search, Resources resources) throws IOException {
        if (part.isPresent() && start.isPresent()) {
            throw new UnsupportedException("--partition and --start exclude each other");
        }
        Source source = guarded(source());
        source.warning().ifPresent(user::warn);
        Storage whole = source.look(resources);
        PartFinder finder = new PartFinder(this, source, whole, search);
        SourcePart place = finder.find();
        if (!namesAPart() && !place.isWhole()) {
            user.tell("cryptview: in " + name + ", using " + finder.disk().describe(place.part()));
        }
        return new FoundContainer(
                place,
                whole,
                finder.disk().stepsTo(place.part()),
                Optional.empty(),
                isTcrypt()
                        ? finder.elsewhere(place).after(tcrypt.reader(place, whole, header.isPresent(), user), name)
                        : (area, data) -> Locked.of(read(area, data)));
    }

    private FoundContainer find(boolean changing, Resources resources) throws IOException {
        if (type.equals(Optional.of(ContainerType.PLAIN))) {
            throw new UnsupportedException("a plain volume has no header, and no key slots");
        }
        FoundContainer found = located(resources);
        if (header.isEmpty()) {
            new Disk(name, found.whole()).checkRaid(found.place().part()).ifPresent(user::warn);
            if (start.isPresent() && !isTcrypt()) {
                PartFinder.checkUndivided(found);
            }
            return found;
        }
        Storage detached = ContainerFiles.open(header.get(), false, resources);
        new LikelyMistakes(user).checkHeader(found, header.get(), detached, changing);
        return new FoundContainer(found.place(), found.whole(), found.steps(), Optional.of(detached), found.reader());
    }

    private Source guarded(Source source) {
        return writeBaseImage ? source : Sources.sparingSnapshots(source);
    }

    private Source source() throws IOException {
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

    private Container read(Storage area, Storage data) throws IOException {
        return ofTheRightType(
                type.isPresent() ? Containers.salvage(type.get().toString(), area, data) : Containers.open(area, data));
    }
}
