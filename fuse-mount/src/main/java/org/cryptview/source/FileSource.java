package org.cryptview.source;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.files.ContainerFiles;
import org.cryptview.platform.Platform;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;
import org.cryptview.system.Resources;

/** A raw file, or a disk. */
record FileSource(Path path) implements Source {
    @Override
    public String toString() {
        return path.toString();
    }

    @Override
    public String address() throws IOException {
        return path.toRealPath().toString();
    }

    @Override
    public Optional<Path> file() {
        return Optional.of(path);
    }

    @Override
    public boolean isRaw() {
        return true;
    }

    @Override
    public OptionalInt sectorSize() throws IOException {
        return Platform.current().disks().sectorSize(path);
    }

    @Override
    public Optional<String> readOnlyReason() {
        return Optional.empty();
    }

    @Override
    public Storage look(Resources resources) throws IOException {
        return ContainerFiles.open(path, false, resources);
    }

    @Override
    public Storage claim(List<Run> runs, boolean writing, Resources resources) throws IOException {
        Storage whole = ContainerFiles.open(path, writing, resources);
        for (Run run : runs) {
            boolean isAll = run.start() == 0 && run.length() >= whole.size();
            Extent extent = isAll ? Extent.whole(path) : new Extent(path, run.start(), run.length());
            Platform.current().disks().claim(extent, writing, resources);
        }
        return whole;
    }

    @Override
    public Storage openForKeys(Resources resources) throws IOException {
        return ContainerFiles.open(path, true, resources);
    }
}
