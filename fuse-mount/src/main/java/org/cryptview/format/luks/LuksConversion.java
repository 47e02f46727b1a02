package org.cryptview.format.luks;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.container.Conversion;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerRequest;
import org.cryptview.formats.Containers;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.Destinations;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.StandardStreams;

/** Turns LUKS1 into LUKS2. Where a crash could leave a header that does not open, that must be saved first. */
record LuksConversion(ContainerRequest request, Optional<Path> backup, boolean force) {
    /** Returns what to tell the user. */
    String run(Resources resources) throws IOException {
        ClaimedContainer claimed = ClaimedContainer.claim(request, resources);
        Container present = Containers.open(claimed.header(), claimed.data());
        String name = request.location().header().map(Path::toString).orElse(request.name());
        if (present.info().type().equals("luks2")) {
            throw new UnsupportedException(name + " is LUKS2 already");
        }
        Conversion conversion = Containers.toLuks2(claimed.header(), claimed.data());
        if (!conversion.survivesCrash() && backup.isEmpty()) {
            throw new UnsupportedException(
                    "converting " + name + " needs a header backup first: no key slot is free, so all must move, and a"
                            + " crash meanwhile would lose them",
                    "add --header-backup-file FILE, or free a slot with 'cryptview key remove'");
        }
        // No data is lost, so a script needs no leave.
        request.user()
                .confirm(
                        force || !StandardStreams.inputIsTerminal(),
                        ExitCode.FAILURE,
                        name + " will no longer open in qemu, or in a boot loader that knows only LUKS1");
        if (backup.isPresent()) {
            save(present.keySlots().headerArea(), backup.get());
        }
        conversion.run();
        return "Converted " + name + " to LUKS2.";
    }

    /** A file that is this very backup already is taken as it is. */
    private void save(Storage area, Path file) throws IOException {
        ByteBuffer bytes = area.read(0, (int) area.size());
        ContainerFiles.checkApart(file, request.files());
        try (Resources resources = new Resources()) {
            if (!Files.exists(file)) {
                Destination destination =
                        new Destinations(false, request.user(), resources).named(file, request.files());
                destination.write(bytes);
                destination.commit();
                return;
            }
            Storage saved = ContainerFiles.open(file, false, resources);
            if (saved.size() < area.size() || !saved.read(0, bytes.limit()).equals(bytes)) {
                throw new UnsupportedException(
                        file + " exists, and is no backup of the header as it is now", "name a new file");
            }
            saved.sync();
        }
    }
}
