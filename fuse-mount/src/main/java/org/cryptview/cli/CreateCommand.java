package org.cryptview.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.cli.option.CreationOptions;
import org.cryptview.cli.option.FileSystemNames;
import org.cryptview.cli.option.SizeOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.fstools.Mkfs;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.task.create.ContainerBuilder;
import org.cryptview.task.create.NewFileSystem;
import org.cryptview.volume.Volume;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "create",
        header = "Make a container with a file system in it, ready to open. Needs no FUSE.",
        description =
                "The top folder is yours alone. Without --size, the container fits the folder after --from, or fills its disk.",
        footer = {"  cryptview create vault.luks --size 1G", "  cryptview create photos.luks --from photos"})
@Takes(
        value = ContainerOperation.CREATE,
        unused = {"--tries", "--no-kdf-limit"})
final class CreateCommand extends AbstractContainerCommand {
    @Mixin
    private SizeOptions size;

    @Option(names = "--from", paramLabel = "FOLDER", description = "Copy what is in this folder into it.")
    private @Nullable Path from;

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
        NewContainerRequest creation = options.request(request());
        SourcePart target = creation.container().sourcePartForNew();
        Mkfs mkfs = mkfsFor(creation.container(), target);
        NewFileSystem fileSystem = resources.add(new NewFileSystem(mkfs, Optional.ofNullable(from), user));
        boolean fixed = ContainerBuilder.hasFixedSize(target);
        OptionalLong wanted = size.size().isEmpty() && !fixed ? fileSystem.fittingSize() : size.size();
        ContainerBuilder builder = new ContainerBuilder(
                creation, target, wanted, /* keepingData= */ false, fileSystem.largestSector(fixed), resources);
        // The file system comes first, so that nobody types a passphrase in vain.
        fileSystem.make(builder.size(), builder.sectorSize());
        builder.prepare(size.preallocate(), resources);
        try (Volume volume = builder.open()) {
            fileSystem.writeTo(volume, user);
        }
        builder.finish();
        for (Path file :
                fixed ? List.<Path>of() : creation.container().location().files()) {
            if (Files.isRegularFile(file)) {
                CallingUser.current().takeOver(file.toRealPath());
            }
        }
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
        return requireNonNullElse(chosen, KnownFileSystems.portableMaker(from != null, size.size(), sectorSize));
    }
}
