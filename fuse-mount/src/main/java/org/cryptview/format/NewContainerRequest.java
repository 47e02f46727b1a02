package org.cryptview.format;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.LuksOptions;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.luks.NewLuksContainer;
import org.cryptview.format.plain.NewPlainVolume;
import org.cryptview.format.veracrypt.NewVeraCryptVolume;
import org.cryptview.format.veracrypt.TcryptChoice;
import org.cryptview.formats.Containers;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.Destinations;
import org.cryptview.user.secret.Credentials;

/** What the user wants of a new container. */
public record NewContainerRequest(
        ContainerLocation location,
        CipherChoice cipher,
        Credentials secret,
        KdfRequest kdf,
        NewContainerRequest.Header header,
        boolean force) {
    /** What only a LUKS header has. */
    public record Header(Optional<UUID> uuid, String label, Optional<Long> metadataSize, Optional<String> integrity) {}

    public Destinations destinations(Resources resources) {
        return new Destinations(force, location.user(), resources);
    }

    /**
     * Checks the wishes, and works out the container that they describe. Nothing is asked or written.
     *
     * @param inputs other files that the command reads
     * @param largestSector the largest sector that suits the data, for when the user names none
     */
    public NewContainer plan(SourcePart place, List<Path> inputs, int largestSector) throws IOException {
        checkOutputs(place, inputs);
        ContainerType type = location.type().orElse(ContainerType.LUKS2);
        if (header.integrity().isPresent() && !type.covers("luks2")) {
            throw new UnsupportedException("only LUKS2 has integrity protection");
        }
        if (type == ContainerType.BITLK) {
            throw new UnsupportedException("only Windows makes BitLocker volumes");
        }
        if (type.isTcrypt()) {
            return veraCrypt(place, type, largestSector);
        }
        return location.isPlain() ? plain() : luks(place, type == ContainerType.LUKS1, largestSector);
    }

    private boolean hasLuksWishes() {
        return !header.equals(new Header(Optional.empty(), "", Optional.empty(), Optional.empty()))
                || secret.slot().isPresent();
    }

    private NewContainer veraCrypt(SourcePart place, ContainerType type, int largestSector) throws IOException {
        if (type == ContainerType.TRUECRYPT || !location.tcrypt().equals(TcryptChoice.USUAL)) {
            throw new UnsupportedException(
                    "cryptview makes only VeraCrypt volumes, and no hidden or system ones",
                    "give --type veracrypt alone");
        }
        if (hasLuksWishes() || location.header().isPresent()) {
            throw new UnsupportedException(
                    "a VeraCrypt volume has no UUID, label, metadata, key slot or detached header");
        }
        cipher.checkForTcrypt();
        return new NewVeraCryptVolume(place, this, largestSector);
    }

    private NewContainer plain() throws UnsupportedException {
        if (hasLuksWishes()) {
            throw new UnsupportedException("a plain volume has no header, so no UUID, label, metadata or key slot");
        }
        return new NewPlainVolume(location.name(), cipher.forPlain(), cipher.hashName(), secret);
    }

    private NewContainer luks(SourcePart place, boolean version1, int largestSector) throws IOException {
        LuksOptions options = cipher.forLuks(header.integrity())
                .label(header.label())
                .detached(location.header().isPresent());
        secret.slot().ifPresent(options::slot);
        header.uuid().ifPresent(options::uuid);
        header.metadataSize().ifPresent(options::metadataSize);
        if (!version1 && options.sectorSize().isEmpty()) {
            options.sectorSize(Math.min(options.cipher().largestSector(), usualSectorSize(place, largestSector)));
        }
        return new NewLuksContainer(place, version1 ? Containers.luks1(options) : Containers.luks2(options), this);
    }

    /** As in cryptsetup: a disk's own sector size, and in a file 4096 bytes where that suits. */
    private static int usualSectorSize(SourcePart place, int largestSector) throws IOException {
        Optional<Path> file = place.source().file();
        if (file.isPresent() && Platform.current().disks().isDisk(FileKind.of(file.get()))) {
            return place.source().sectorSize().orElse(SectorScheme.CLASSIC_SECTOR);
        }
        boolean large = largestSector >= DataGeometry.LARGEST_LINUX_SECTOR
                && place.part().runs().stream()
                        .allMatch(run -> (run.start() | run.length()) % DataGeometry.LARGEST_LINUX_SECTOR == 0);
        return large ? DataGeometry.LARGEST_LINUX_SECTOR : SectorScheme.CLASSIC_SECTOR;
    }

    private void checkOutputs(SourcePart place, List<Path> inputs) throws IOException {
        List<Path> others = new ArrayList<>(inputs);
        others.addAll(secret.files());
        for (Path output : Stream.concat(place.source().file().stream(), location.header().stream())
                .toList()) {
            FileKind kind = FileKind.of(output);
            boolean seekable = kind == FileKind.MISSING
                    || kind == FileKind.REGULAR
                    || Platform.current().disks().isDisk(kind);
            if (!seekable || output.toString().equals("-")) {
                throw new UnsupportedException("a container must be a file or a disk, and " + output + " is neither");
            }
            ContainerFiles.checkApart(output, others);
            others.add(output);
        }
    }
}
