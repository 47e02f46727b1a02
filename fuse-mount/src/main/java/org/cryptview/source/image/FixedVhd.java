package org.cryptview.source.image;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.os.process.Resources;
import org.cryptview.source.HeaderFields;
import org.cryptview.source.Source;
import org.cryptview.source.SourceProbe;
import org.cryptview.source.file.FileSource;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** A raw disk with a footer after it. */
public record FixedVhd(FileSource whole, long size) implements Source {
    private static final int FIXED = 2;

    public static Optional<Source> recognise(SourceProbe candidate) {
        ByteBuffer footer = candidate.last();
        long size = candidate.size() - HeaderFields.SECTOR;
        boolean fixed = HeaderFields.has(footer, 0, VhdHeaders.COOKIE)
                && footer.getInt(60) == FIXED
                && footer.getLong(48) == size;
        return fixed ? Optional.of(new FixedVhd(new FileSource(candidate.path()), size)) : Optional.empty();
    }

    @Override
    public String toString() {
        return whole.toString();
    }

    @Override
    public Optional<Path> file() {
        return whole.file();
    }

    @Override
    public Optional<String> kind() {
        return Optional.of("vhd");
    }

    @Override
    public boolean isRaw() {
        return true;
    }

    @Override
    public Storage look(Resources resources) throws IOException {
        return whole.look(resources).slice(0, size);
    }

    @Override
    public Storage claim(List<Run> runs, boolean writing, Resources resources) throws IOException {
        return whole.claim(runs, writing, resources).slice(0, size);
    }

    @Override
    public Storage openForKeys(Resources resources) throws IOException {
        return whole.openForKeys(resources).slice(0, size);
    }
}
