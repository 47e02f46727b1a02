package org.cryptview.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.cli.option.CreationOptions;
import org.cryptview.cli.option.SizeOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.process.Resources;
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
            description =
                    "One of ${COMPLETION-CANDIDATES} (default: ext4; for VeraCrypt, fat with --from or up to 4 GiB, and else exfat).")
    private NewFileSystem.@Nullable Kind chosen;

    @Mixin
    private CreationOptions options;

    @Override
    void run(Resources resources) throws IOException {
        NewContainerRequest creation = options.request(request());
        NewFileSystem.Kind kind = kindFor(creation.container());
        NewFileSystem fileSystem = resources.add(new NewFileSystem(kind, Optional.ofNullable(from), user));
        boolean fixed = ContainerBuilder.hasFixedSize(creation.container().sourcePartForNew());
        OptionalLong wanted = size.size().isEmpty() && !fixed ? fileSystem.fittingSize() : size.size();
        // The size that fits a folder counts on the clusters that FAT has with small sectors.
        int largestSector = from != null && kind == NewFileSystem.Kind.FAT && !fixed
                ? SectorScheme.CLASSIC_SECTOR
                : kind.largestSector();
        ContainerBuilder builder =
                new ContainerBuilder(creation, wanted, /* keepingData= */ false, largestSector, resources);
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
        if (kind.isRootsAtFirst()) {
            user.warn("the top folder of a new " + kind + " is root's, with mode 0755; change that once it is open");
        }
    }

    private NewFileSystem.Kind kindFor(ContainerRequest request) throws IOException {
        if (!request.format().isPortable()) {
            return requireNonNullElse(chosen, NewFileSystem.Kind.EXT4);
        }
        int sectorSize = request.sourcePartForNew().diskSectorSize().orElse(SectorScheme.CLASSIC_SECTOR);
        if (chosen != null && chosen.largestSector() < sectorSize) {
            throw new UnsupportedException(
                    "cannot make " + chosen + " for the disk's sectors of " + sectorSize + " bytes",
                    "use --fs-type ntfs or fat");
        }
        return requireNonNullElse(chosen, NewFileSystem.Kind.portable(from != null, size.size(), sectorSize));
    }
}
