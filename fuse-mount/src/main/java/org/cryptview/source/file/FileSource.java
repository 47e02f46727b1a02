package org.cryptview.source.file;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.os.Platform;
import org.cryptview.os.lock.FileExtent;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.Source;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * A raw file, or a disk. If a resize has left its {@link ResizeRecord} in the file, readers see the container as if that
 * had been applied, and a writer applies it first.
 */
public record FileSource(Path path) implements Source {
    @Override
    public String toString() {
        return path.toString();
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
    public Storage look(Resources resources) throws IOException {
        return withRecordShown(ContainerFiles.open(path, false, resources));
    }

    @Override
    public Storage claim(List<Run> runs, boolean writing, Resources resources) throws IOException {
        Storage whole = ContainerFiles.open(path, writing, resources);
        if (ResizeRecord.isIn(whole)) {
            // A record may change any sector, whichever runs are wanted.
            Platform.current().disks().claim(FileExtent.whole(path), writing, resources);
            Storage claimed = ContainerFiles.open(path, writing, resources);
            return writing ? withRecordApplied(claimed, resources) : withRecordShown(claimed);
        }
        for (Run run : runs) {
            boolean isAll = run.start() == 0 && run.length() >= whole.size();
            FileExtent extent = isAll ? FileExtent.whole(path) : new FileExtent(path, run.start(), run.length());
            Platform.current().disks().claim(extent, writing, resources);
        }
        return whole;
    }

    @Override
    public Storage openForKeys(Resources resources) throws IOException {
        return withRecordShown(ContainerFiles.open(path, true, resources));
    }

    private Storage withRecordShown(Storage file) throws IOException {
        return ResizeRecord.read(path, file).map(ResizeRecord::container).orElse(file);
    }

    private Storage withRecordApplied(Storage file, Resources resources) throws IOException {
        Optional<ResizeRecord> record = ResizeRecord.read(path, file);
        if (record.isPresent()) {
            record.get().finish();
        }
        return ContainerFiles.open(path, true, resources);
    }
}
