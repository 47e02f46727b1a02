package org.cryptview.source.output;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.SourcePart;
import org.cryptview.source.Sources;
import org.cryptview.storage.Storage;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;

/** Claims destinations, and asks before any data there is destroyed, unless forced. Nothing is written yet. */
public record Destinations(boolean forced, User user, Resources resources) {
    /** A whole file is replaced once the new one is complete. */
    public Destination replacing(SourcePart place) throws IOException {
        return reserve(place, true);
    }

    /** A file that exists is written in place too, and keeps what is not written over. */
    public Destination inPlace(SourcePart place) throws IOException {
        return reserve(place, place.source().file().filter(Files::exists).isEmpty());
    }

    /** A file that the user named, which may be "-" and must be none of the command's inputs. */
    public Destination named(Path path, List<Path> inputs) throws IOException {
        if (!path.toString().equals("-")) {
            ContainerFiles.checkApart(path, inputs);
            return replacing(SourcePart.whole(Sources.raw(path)));
        }
        if (StandardStreams.outputIsTerminal()) {
            throw new UnsupportedException("will not write binary data to the terminal", "name a file, or use a pipe");
        }
        ContainerFiles.checkApart(FileDestination.STANDARD_OUTPUT, inputs);
        return FileDestination.standardOutput(user);
    }

    private Destination reserve(SourcePart place, boolean replacing) throws IOException {
        Optional<Path> path = place.source()
                .file()
                .filter(file -> place.isWhole() && place.source().isRaw());
        if (path.isEmpty() || Platform.current().disks().isDisk(FileKind.of(path.get()))) {
            place.watchName(resources);
            return new DiskDestination(place.source().toString(), claim(place));
        }
        FileKind kind = FileKind.of(path.get());
        FileDestination file = new FileDestination(path.get(), kind, replacing, user);
        if (file.isInPlace()) {
            place.watchName(resources);
        }
        if (kind == FileKind.REGULAR) {
            claim(place);
        }
        return resources.add(file);
    }

    private Storage claim(SourcePart place) throws IOException {
        Storage present = place.part().on(place.claim(true, resources));
        place.source().warningForWriter().ifPresent(user::warn);
        if (!forced) {
            OverwriteCheck.confirmLoss(place, present, user);
        }
        return present;
    }
}
