package org.cryptview.options;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.cryptview.container.Blueprint;
import org.cryptview.container.LuksOptions;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.formats.Containers;
import org.cryptview.platform.Platform;
import org.cryptview.system.Extent;
import org.cryptview.system.FileKind;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code format} and {@code encrypt} ask for. */
public final class CreationOptions {

    @Mixin
    private LocationOptions location;

    @Mixin
    private CipherOptions cipher;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private KdfOptions kdf;

    @Option(names = "--uuid", paramLabel = "UUID", converter = Converters.Uuid.class, description = "Default: random.")
    private @Nullable UUID uuid;

    @Option(names = "--label", paramLabel = "TEXT", description = "LUKS2: a name of up to 47 bytes.")
    private String label = "";

    @Option(
            names = "--luks2-metadata-size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "LUKS2: the size of each header copy, from 16K (the default) to 4M.")
    private @Nullable Long metadataSize;

    @Option(names = "--force", description = "Overwrite data without asking.")
    private boolean force;

    public LocationOptions location() {
        return location;
    }

    public SecretOptions secret() {
        return secret;
    }

    public boolean force() {
        return force;
    }

    /**
     * Checks the options, and works out the container that they describe. Nothing is asked or written.
     *
     * @param inputs other files that the command reads
     * @param largestSector the largest sector that suits the data, for when the options give none
     */
    public NewContainer plan(Extent extent, List<Path> inputs, int largestSector) throws IOException {
        Path path = extent.path();
        checkOutputs(path, inputs);
        ContainerType type = location().type().orElse(ContainerType.LUKS2);
        if (type == ContainerType.BITLK) {
            throw new UnsupportedException("only Windows makes BitLocker volumes");
        }
        if (location.isPlain()) {
            if (uuid != null
                    || !label.isEmpty()
                    || metadataSize != null
                    || secret.slot().isPresent()) {
                throw new UnsupportedException("a plain volume has no header, so no UUID, label, metadata or key slot");
            }
            return new NewPlainVolume(path, cipher.forPlain(), cipher.hash(), secret);
        }
        LuksOptions options =
                cipher.forLuks().label(label).detached(location().header().isPresent());
        secret.slot().ifPresent(options::slot);
        Optional.ofNullable(uuid).ifPresent(options::uuid);
        Optional.ofNullable(metadataSize).ifPresent(options::metadataSize);
        if (type != ContainerType.LUKS1 && options.sectorSize().isEmpty()) {
            options.sectorSize(Math.min(options.cipher().largestSector(), usualSectorSize(extent, largestSector)));
        }
        Blueprint blueprint = type == ContainerType.LUKS1 ? Containers.luks1(options) : Containers.luks2(options);
        return new NewLuksContainer(path, blueprint, this, kdf.request(secret.stretcher()));
    }

    /** As in cryptsetup: a disk's own sector size, and in a file 4096 bytes where that suits. */
    private static int usualSectorSize(Extent extent, int largestSector) throws IOException {
        Platform platform = Platform.current();
        if (platform.disks().isDisk(FileKind.of(extent.path()))) {
            return platform.disks().sectorSize(extent.path()).orElse(SectorScheme.CLASSIC_SECTOR);
        }
        return Math.min(largestSector, largestSectorFor(extent.start() | extent.length()))
                        == Geometry.LARGEST_LINUX_SECTOR
                ? Geometry.LARGEST_LINUX_SECTOR
                : SectorScheme.CLASSIC_SECTOR;
    }

    /** The largest sector that a length has a whole number of. */
    public static int largestSectorFor(long length) {
        return (int) Long.lowestOneBit(length | Geometry.LARGEST_LINUX_SECTOR);
    }

    private void checkOutputs(Path path, List<Path> inputs) throws IOException {
        List<Path> outputs =
                Stream.concat(Stream.of(path), location().header().stream()).toList();
        List<Path> others = new ArrayList<>(inputs);
        others.addAll(secret.files());
        for (Path output : outputs) {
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
