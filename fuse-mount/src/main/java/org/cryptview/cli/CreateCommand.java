package org.cryptview.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.cryptview.cli.option.CreationOptions;
import org.cryptview.cli.option.FileSystemNames;
import org.cryptview.cli.option.SizeOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.FileSystemIdentity;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.fstools.Mkfs;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.StorageFullException;
import org.cryptview.task.create.ContainerBuilder;
import org.cryptview.task.create.FirstContent;
import org.cryptview.task.create.NewFileSystem;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;
import org.cryptview.volume.Volume;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "create",
        header = "Make a container with a file system in it, ready to open. Needs no FUSE.",
        description =
                "The top folder is yours alone, unless it comes from tar. Without --size, the container fits the files after --from, or fills its disk.",
        footer = {
            "  cryptview create vault.luks --size 1G",
            "  cryptview create photos.luks --from photos",
            "  cryptview create root.luks --from rootfs.tar.gz"
        })
@Takes(
        value = ContainerOperation.CREATE,
        unused = {"--tries", "--no-kdf-limit"})
final class CreateCommand extends AbstractContainerCommand {
    @Mixin
    private SizeOptions size;

    @Option(
            names = "--from",
            paramLabel = "FOLDER|TAR",
            description =
                    "Copy what is in this folder or tar file into it. The tar may be packed with gzip, and '-' is standard input.")
    private @Nullable Path from;

    @Option(
            names = "--small",
            description = "Make it as small as can be: with room for four keys, and little for more files.")
    private boolean small;

    @Option(names = "--fs-label", paramLabel = "TEXT", description = "The file system's label.")
    private @Nullable String label;

    @Option(
            names = "--fs-uuid",
            paramLabel = "UUID",
            description =
                    "The file system's UUID or serial number, as blkid prints it (default: random, or fixed by SOURCE_DATE_EPOCH).")
    private @Nullable String uuid;

    @Option(
            names = "--fs-type",
            paramLabel = "TYPE",
            completionCandidates = FileSystemNames.class,
            description =
                    "One of ${COMPLETION-CANDIDATES} (default: ext4; for VeraCrypt, fat with --from or up to 4 GiB, and else exfat).")
    private @Nullable Mkfs chosen;

    @Mixin
    private CreationOptions options;

    @Override
    void run(Resources resources) throws IOException {
        boolean inputIsFree = from == null || !StandardStreams.isInput(from);
        NewContainerRequest creation =
                options.request(container.request(name, inputIsFree, user)).withSmallHeader(small);
        SourcePart target = creation.container().sourcePartForNew();
        Mkfs mkfs = mkfsFor(creation.container(), target);
        boolean fixed = ContainerBuilder.hasFixedSize(target);
        FileSystemIdentity identity =
                new FileSystemIdentity(Optional.ofNullable(label), Optional.ofNullable(uuid), sourceDate());
        NewFileSystem.check(
                mkfs, Optional.ofNullable(from != null ? "--from fills" : small ? "--small makes" : null), identity);
        Optional<FirstContent> content =
                from == null ? Optional.empty() : Optional.of(contentOf(from, creation.container(), fixed, resources));
        NewFileSystem fileSystem = resources.add(new NewFileSystem(mkfs, content, small, identity, user));
        OptionalLong wanted = size.size().isEmpty() && !fixed ? fileSystem.fittingSize() : size.size();
        ContainerBuilder builder = new ContainerBuilder(
                creation, target, wanted, /* keepingData= */ false, fileSystem.largestSector(fixed), resources);
        // The file system comes first, so that nobody types a passphrase in vain.
        fileSystem.make(builder.size(), builder.sectorSize());
        builder.prepare(size.preallocate(), resources);
        try (Volume volume = builder.open()) {
            fileSystem.writeTo(volume, user);
        } catch (StorageFullException full) {
            throw new Failure("the disk under " + name + " is full: " + Failure.reason(full), null);
        }
        builder.finish();
        for (Path file :
                fixed ? List.<Path>of() : creation.container().location().files()) {
            if (Files.isRegularFile(file)) {
                CallingUser.current().takeOver(file.toRealPath());
            }
        }
    }

    /** A pipe is kept beside the container, since TMPDIR is often memory. */
    private FirstContent contentOf(Path source, ContainerRequest request, boolean fixed, Resources resources)
            throws IOException {
        if (Files.isRegularFile(source)) {
            for (Path output : Stream.concat(Stream.of(Path.of(name)), request.location().header().stream())
                    .toList()) {
                ContainerFiles.checkApart(output, List.of(source));
            }
        }
        Path beside = Path.of(name).toAbsolutePath().resolveSibling(".").normalize();
        Path folderWithRoom =
                !fixed && Files.isWritable(beside) ? beside : Path.of(System.getProperty("java.io.tmpdir"));
        return new FirstContent(source, sourceDate(), folderWithRoom, user, resources);
    }

    /** See reproducible-builds.org/specs/source-date-epoch. */
    private static Optional<Instant> sourceDate() throws UnsupportedException {
        Optional<String> seconds =
                Optional.ofNullable(System.getenv("SOURCE_DATE_EPOCH")).filter(text -> !text.isEmpty());
        if (seconds.filter(text -> !text.matches("[0-9]{1,10}")).isPresent()) {
            throw new UnsupportedException(
                    "SOURCE_DATE_EPOCH is '" + seconds.get() + "', and must be the seconds since 1970");
        }
        return seconds.map(Long::parseLong).map(Instant::ofEpochSecond);
    }

    private Mkfs mkfsFor(ContainerRequest request, SourcePart target) throws IOException {
        if (!request.format().isPortable()) {
            return requireNonNullElse(chosen, KnownFileSystems.usualMaker());
        }
        int sectorSize = target.diskSectorSize().orElse(SectorScheme.CLASSIC_SECTOR);
        if (chosen != null && chosen.largestSector() < sectorSize) {
            throw new UnsupportedException(
                    "cannot make " + chosen + " for the disk's sectors of " + sectorSize + " bytes",
                    "use --fs-type "
                            + KnownFileSystems.makersThat(
                                    other -> other.largestSector() >= sectorSize, /* onlyPortable= */ true));
        }
        return requireNonNullElse(
                chosen, KnownFileSystems.portableMaker(from != null || small, size.size(), sectorSize));
    }
}
