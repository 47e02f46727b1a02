package org.cryptview.source;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.IOFunction;
import org.cryptview.source.evidence.E01Source;
import org.cryptview.source.file.FileSource;
import org.cryptview.source.image.BaseImage;
import org.cryptview.source.image.FixedVhd;
import org.cryptview.source.image.ImageSource;
import org.cryptview.source.image.SnapshotSearch;
import org.cryptview.source.image.UnsupportedImages;
import org.cryptview.source.nbd.NbdSource;
import org.cryptview.source.split.SplitSource;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;

/** Tells from a name, and from the bytes there, what kind of source it is. */
public final class Sources {
    /** The first that recognises a name has it. What none does is a raw file or a disk. */
    private static final List<IOFunction<SourceProbe, Optional<Source>>> KINDS = List.of(
            NbdSource::recognise,
            SplitSource::recognise,
            FixedVhd::recognise,
            UnsupportedImages::refuse,
            ImageSource::recognise,
            E01Source::recognise);

    private Sources() {}

    /**
     * A file that is missing or unreadable is reported when it is opened.
     *
     * @param followBackingFiles whether an image may lead to files outside its folder, or to URLs
     */
    public static Source named(String name, boolean followBackingFiles) throws IOException {
        SourceProbe candidate = SourceProbe.of(name, followBackingFiles);
        for (IOFunction<SourceProbe, Optional<Source>> kind : KINDS) {
            Optional<Source> source = kind.apply(candidate);
            if (source.isPresent()) {
                return source.get();
            }
        }
        return raw(Path.of(name));
    }

    /** The same source, but read-only if an image beside it has it as its parent. */
    public static Source sparingSnapshots(Source source) {
        List<Path> snapshots = source.file()
                .filter(file -> source.readOnlyReason().isEmpty())
                .map(SnapshotSearch::snapshotsOf)
                .orElse(List.of());
        return snapshots.isEmpty() ? source : new BaseImage(source, snapshots);
    }

    /** Whether it is an archive, whose members lie in it as they are, each at some start. */
    public static boolean isArchive(String name) {
        return UnsupportedImages.isOva(SourceProbe.of(name, false));
    }

    /** A file as it is, whatever it holds. */
    public static Source raw(Path file) {
        return new FileSource(file);
    }

    public static Failure unwritable(Source source, String reason) {
        return new Failure(
                ExitCode.NO_CONTAINER,
                "cannot open " + source + " for writing: " + reason,
                "it can still be decrypted, or mounted with --read-only");
    }
}
