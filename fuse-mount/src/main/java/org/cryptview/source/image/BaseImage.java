package org.cryptview.source.image;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.os.process.Resources;
import org.cryptview.source.Source;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.user.PrintableText;

/** A source that snapshots are built on. They hold only their changes to it, so it must stay as it is. */
public record BaseImage(Source base, List<Path> snapshots) implements Source {
    @Override
    public Optional<String> readOnlyReason() {
        String first = PrintableText.of(String.valueOf(snapshots.get(0).getFileName()));
        return Optional.of("it is the base of the snapshot " + first
                + (snapshots.size() > 1 ? " and of " + (snapshots.size() - 1) + " more" : "")
                + ", and is written only with --write-base-image");
    }

    @Override
    public Optional<String> wayToWrite() {
        return Optional.of(
                "any write spoils the snapshot, so name that instead; if it is no longer needed, add --write-base-image");
    }

    @Override
    public Storage claim(List<Run> runs, boolean writing, Resources resources) throws IOException {
        if (writing) {
            SourcePart.whole(this).checkWritable();
        }
        return base.claim(runs, writing, resources);
    }

    @Override
    public String toString() {
        return base.toString();
    }

    @Override
    public String address() throws IOException {
        return base.address();
    }

    @Override
    public Optional<Path> file() {
        return base.file();
    }

    @Override
    public List<Path> files() throws IOException {
        return base.files();
    }

    @Override
    public Optional<String> kind() {
        return base.kind();
    }

    @Override
    public boolean isRaw() {
        return base.isRaw();
    }

    @Override
    public OptionalInt sectorSize() throws IOException {
        return base.sectorSize();
    }

    @Override
    public Storage look(Resources resources) throws IOException {
        return base.look(resources);
    }
}
