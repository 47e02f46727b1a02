package org.cryptview.encryption.luks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.container.HeaderArea;
import org.cryptview.container.KeySlots;
import org.cryptview.encryption.ContainerLocation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;

/** Puts a backup in the place of a LUKS header. Whatever might destroy data needs the user's word, or {@code force}. */
record LuksHeaderRestore(LuksFormat format, ContainerRequest request, Path file, boolean force) {
    void run(Resources resources) throws IOException {
        ContainerLocation where = request.location();
        String name = where.name();
        User user = where.user();

        ContainerFiles.checkApart(where.header().orElse(Path.of(name)), List.of(file));
        ClaimedContainer claimed = ClaimedContainer.claim(request, resources);
        SourcePart found = claimed.sourcePart();
        Storage data = claimed.data();
        Storage target = claimed.header();
        boolean detached = claimed.isDetached();
        Storage saved = ContainerFiles.open(file, false, resources);
        checkUnspoilt(saved);
        Container backup = format.ofThisType(Containers.open(saved, detached ? data : saved));
        Storage area = backup.keySlots().headerArea();
        long dataOffset = backup.info().dataOffset();
        if (!detached && data.size() <= dataOffset && dataOffset < saved.size()) {
            user.confirm(
                    force,
                    ExitCode.FAILURE,
                    "the arguments look swapped: " + name + " is only a header, and would be overwritten from the"
                            + " container " + file);
        }

        Optional<KeySlots> present = LuksFormat.slotsOf(target, data);
        if (present.isPresent() && present.get().isSameVolume(backup.keySlots())) {
            // As in cryptsetup, a script needs no leave for this: no data is lost while a key of the backup is known.
            user.confirm(
                    force || !StandardStreams.inputIsTerminal(),
                    ExitCode.FAILURE,
                    "only the keys in " + file + " will open " + name);
            present.get().restore(backup.keySlots());
            return;
        }
        if (!where.namesAPart() && !found.isWhole()) {
            throw new UnsupportedException(
                    file + " is not the header of that partition",
                    "name the one that it belongs to with --partition N");
        }
        if (!detached && dataOffset == 0) {
            throw new UnsupportedException(
                    file + " is a detached header, and would overwrite the data in " + name,
                    "name the header's own file after --header");
        }
        if (present.isPresent()) {
            user.confirm(
                    force,
                    ExitCode.FAILURE,
                    file + " is another volume's header, or from before a re-encryption: the data in " + name
                            + " would be lost");
        } else {
            user.confirm(
                    force,
                    ExitCode.FAILURE,
                    where.headerPart(found).source()
                            + " has no sound LUKS header to compare the backup with, and its first "
                            + Sizes.format(area.size()) + " would be overwritten");
        }
        HeaderArea.write(area, target);
    }

    /** The library's hint for that is about the container, not about its backup. */
    private void checkUnspoilt(Storage saved) throws IOException {
        Optional<String> spoilt = Containers.damagedType(saved);
        if (spoilt.isPresent()) {
            throw new DamagedException(
                    file + " is a damaged " + spoilt.get() + " header itself", "take another backup");
        }
    }
}
