package org.cryptview.encryption;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.container.KdfRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.Destinations;

/** What the user wants of a new container. With {@code force}, data may be destroyed without asking. A {@code small} header has room for few keys. */
public record NewContainerRequest(ContainerRequest container, KdfRequest kdf, boolean force, boolean small) {
    public NewContainerRequest withSmallHeader(boolean wanted) {
        return new NewContainerRequest(container, kdf, force, wanted);
    }

    public Destinations destinations(Resources resources) {
        return new Destinations(force, container.user(), resources);
    }

    /** As {@link ContainerFormat#plan}, after a check that it would destroy none of the files that the command reads. */
    public NewContainer plan(SourcePart sourcePart, List<Path> inputs, int largestSector) throws IOException {
        List<Path> others = new ArrayList<>(inputs);
        others.addAll(container.credentials().files());
        for (Path output : Stream.concat(sourcePart.source().file().stream(), container.location().header().stream())
                .toList()) {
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
        return container.format().plan(this, sourcePart, largestSector);
    }
}
