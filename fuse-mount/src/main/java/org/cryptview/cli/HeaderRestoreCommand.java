package org.cryptview.cli;

import org.cryptview.storage.Sizes;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.container.HeaderArea;
import org.cryptview.container.KeySlots;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.formats.Containers;
import org.cryptview.options.LocationOptions;
import org.cryptview.report.ExitCode;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
import org.cryptview.terminal.Terminal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code cryptview header restore}. */
@Command(
        name = "restore",
        header = "Put a backup in the header's place.",
        description = "The keys become those of the backup. To try a backup first, open with --header FILE.",
        footer = "  cryptview header restore disk.luks disk.header")
final class HeaderRestoreCommand extends ContainerCommand {
    @Parameters(index = "1", paramLabel = "FILE", description = "The backup.")
    private Path file;

    @Option(names = "--force", description = "Do not ask, even if the backup may be another volume's.")
    private boolean force;

    @Mixin
    private LocationOptions location;

    @Override
    void run(Resources resources) throws IOException {
        Path place = location.header().orElse(path);
        ContainerFiles.checkApart(place, List.of(file));
        Extent extent = location.located(path, resources);
        Storage data = ContainerFiles.claim(extent, true, resources);
        Storage target = location.openHeaderForChange(extent, resources);
        Storage saved = ContainerFiles.open(file, false, resources);
        Container backup = location.ofTheRightType(open(saved, data));
        Storage area = backup.keySlots().headerArea();
        long dataOffset = backup.info().dataOffset();
        if (location.header().isEmpty() && data.size() <= dataOffset && dataOffset < saved.size()) {
            Terminal.confirm(
                    force,
                    ExitCode.FAILURE,
                    "the arguments look swapped: " + path + " is only a header, and would be overwritten from the"
                            + " container " + file);
        }

        Optional<KeySlots> present = presentHeader(target, data);
        if (present.isPresent() && present.get().isSameVolume(backup.keySlots())) {
            // As in cryptsetup, a script needs no leave for this: no data is lost while a key of the backup is known.
            Terminal.confirm(
                    force || !Streams.inputIsTerminal(),
                    ExitCode.FAILURE,
                    "only the keys in " + file + " will open " + path);
            present.get().restore(backup.keySlots());
            return;
        }
        if (!extent.equals(location.named(path))) {
            throw new UnsupportedException(
                    file + " is not the header of that partition",
                    "name the one that it belongs to with --partition N");
        }
        if (location.header().isEmpty() && dataOffset == 0) {
            throw new UnsupportedException(
                    file + " is a detached header, and would overwrite the data in " + path,
                    "name the header's own file after --header");
        }
        if (present.isPresent()) {
            Terminal.confirm(
                    force,
                    ExitCode.FAILURE,
                    file + " is another volume's header: the data in " + path + " would be lost");
        } else {
            Terminal.confirm(
                    force,
                    ExitCode.FAILURE,
                    place + " has no sound LUKS header to compare the backup with, and its first "
                            + Sizes.format(area.size()) + " would be overwritten");
        }
        HeaderArea.write(area, target);
    }

    private Container open(Storage header, Storage data) throws IOException {
        return Containers.open(header, location.header().isPresent() ? data : header);
    }

    private Optional<KeySlots> presentHeader(Storage target, Storage data) throws IOException {
        try {
            return Optional.of(open(target, data).keySlots());
        } catch (ContainerException lostOrForeign) {
            return Optional.empty();
        }
    }
}
