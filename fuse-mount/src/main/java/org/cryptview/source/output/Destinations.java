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
    public Destination replacing(SourcePart sourcePart) throws IOException {
        return reserve(sourcePart, true);
    }

    /** A file that exists is written in place too, and keeps what is not written over. */
    public Destination inPlace(SourcePart sourcePart) throws IOException {
        return reserve(
                sourcePart, sourcePart.source().file().filter(Files::exists).isEmpty());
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

    private Destination reserve(SourcePart sourcePart, boolean replacing) throws IOException {
        Optional<Path> path = sourcePart
                .source()
                .file()
                .filter(file -> sourcePart.isWhole() && sourcePart.source().isRaw());
        if (path.isEmpty() || Platform.current().disks().isDisk(FileKind.of(path.get()))) {
            sourcePart.watchName(resources);
            return new DiskDestination(sourcePart.source().toString(), claim(sourcePart));
        }
        FileKind kind = FileKind.of(path.get());
        FileDestination file = new FileDestination(path.get(), kind, replacing, user);
        if (file.isInPlace()) {
            sourcePart.watchName(resources);
        }
        if (kind == FileKind.REGULAR) {
            claim(sourcePart);
        }
        return resources.add(file);
    }

    private Storage claim(SourcePart sourcePart) throws IOException {
        Storage present = sourcePart.part().on(sourcePart.claim(true, resources));
        sourcePart.source().warningForWriter().ifPresent(user::warn);
        if (!forced) {
            OverwriteCheck.confirmLoss(sourcePart, present, user);
        }
        return present;
    }
}
