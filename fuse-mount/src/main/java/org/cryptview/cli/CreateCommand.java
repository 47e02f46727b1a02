package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.creation.Creation;
import org.cryptview.creation.Draft;
import org.cryptview.creation.NewFileSystem;
import org.cryptview.creation.Tree;
import org.cryptview.options.CreationOptions;
import org.cryptview.options.SizeOptions;
import org.cryptview.report.Meter;
import org.cryptview.system.Caller;
import org.cryptview.system.Resources;
import org.cryptview.volume.Volume;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code cryptview create}. */
@Command(
        name = "create",
        header = "Make a container with a file system in it, ready to open. Needs no FUSE.",
        description =
                "The top folder is yours alone. Without --size, the container fits the folder after --from, or fills its disk.",
        footer = {"  cryptview create vault.luks --size 1G", "  cryptview create photos.luks --from photos"})
final class CreateCommand extends ContainerCommand {
    @Mixin
    private SizeOptions size;

    @Option(names = "--from", paramLabel = "FOLDER", description = "Copy what is in this folder into it.")
    private @Nullable Path from;

    @Option(
            names = "--fs-type",
            paramLabel = "TYPE",
            description =
                    "One of ${COMPLETION-CANDIDATES} (default: ext4; for VeraCrypt, fat up to 4 GiB and exfat beyond).")
    private NewFileSystem.@Nullable Kind chosen;

    @Mixin
    private CreationOptions options;

    @Override
    void run(Resources resources) throws IOException {
        Creation creation = options.of(name, true, user);
        NewFileSystem.Kind kind = chosen != null
                ? chosen
                : NewFileSystem.Kind.usual(creation.location().isTcrypt(), size.size());
        kind.check(from != null);
        Optional<Tree> content = from == null ? Optional.empty() : Optional.of(new Tree(from));
        boolean fixed = Draft.hasFixedSize(creation.location());
        OptionalLong wanted = size.size().isEmpty() && content.isPresent() && !fixed
                ? OptionalLong.of(content.get().size())
                : size.size();
        Draft draft = new Draft(creation, wanted, /* keepingData= */ false, kind.largestSector(), List.of(), resources);
        // The file system comes first, so that nobody types a passphrase in vain.
        NewFileSystem fileSystem = resources.add(new NewFileSystem(kind, draft.size()));
        fileSystem.make(draft.size(), draft.sectorSize(), content);
        draft.prepare(size.preallocate(), resources);
        try (Volume volume = draft.open();
                Meter progress = user.meter("Encrypting", OptionalLong.of(volume.size()))) {
            fileSystem.copyTo(volume, progress::add);
        }
        draft.finish();
        for (Path file : fixed ? List.<Path>of() : creation.location().files()) {
            if (Files.isRegularFile(file)) {
                Caller.current().takeOver(file.toRealPath());
            }
        }
        if (kind.isRootsAtFirst()) {
            user.warn("the top folder of a new " + kind + " is root's, with mode 0755; change that once it is open");
        }
    }
}
