package org.cryptview.source.image;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.cryptview.os.Platform;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.Source;
import org.cryptview.source.SourceProbe;
import org.cryptview.source.Sources;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** A virtual machine's disk. It has one writer or many readers as a whole, since all its parts share their tables. */
public record ImageSource(Path path, ImageFormat format, boolean follow, Optional<String> readOnlyReason)
        implements Source {
    public static Optional<Source> recognise(SourceProbe candidate) throws IOException {
        ImageFormat format = ImageFormat.of(candidate.first());
        if (format == ImageFormat.RAW) {
            return Optional.empty();
        }
        boolean follow = candidate.followBackingFiles();
        ImageChain chain = new ImageChain(candidate.path(), format, follow, false);
        return Optional.of(new ImageSource(candidate.path(), format, follow, chain.readOnlyReason()));
    }

    @Override
    public String toString() {
        return path.toString();
    }

    @Override
    public Optional<Path> file() {
        return Optional.of(path);
    }

    @Override
    public List<Path> files() throws IOException {
        return new ImageChain(path, format, follow, false)
                .members().stream().map(ImageChain.Member::file).toList();
    }

    @Override
    public List<String> earlierStates() throws IOException {
        List<String> states = new ArrayList<>();
        if (format == ImageFormat.QCOW2) {
            try (Resources resources = new Resources()) {
                states.addAll(Qcow2Snapshots.of(ContainerFiles.open(path, false, resources)));
            }
        }
        new ImageChain(path, format, follow, false)
                .backingNames()
                .forEach(name -> states.add("the backing file " + name));
        return states;
    }

    @Override
    public Optional<String> kind() {
        return Optional.of(format.name().toLowerCase(Locale.ROOT));
    }

    @Override
    public Storage look(Resources resources) throws IOException {
        return serve(new ImageChain(path, format, follow, false), QemuNbd.Use.LOOK, resources);
    }

    @Override
    public Storage claim(List<Run> runs, boolean writing, Resources resources) throws IOException {
        if (writing && readOnlyReason.isPresent()) {
            throw Sources.unwritable(this, readOnlyReason.get());
        }
        ImageChain chain = new ImageChain(path, format, follow, true);
        Set<Path> claimed = new HashSet<>();
        for (ImageChain.Member member : chain.members()) {
            boolean written = writing && member.written();
            if (claimed.add(member.file())) {
                try (Resources trial = new Resources()) {
                    // A file that cannot be opened then fails with the same message and exit code as a raw one.
                    ContainerFiles.open(member.file(), written, trial);
                }
                Platform.current().disks().claimByLockFile(member.file(), written, resources);
            }
        }
        // In the other formats, qemu makes zeros by writing them, and the image would grow.
        QemuNbd.Use writer = format == ImageFormat.QCOW2 ? QemuNbd.Use.WRITE_AND_DISCARD : QemuNbd.Use.WRITE;
        return serve(chain, writing ? writer : QemuNbd.Use.READ, resources);
    }

    private Storage serve(ImageChain chain, QemuNbd.Use use, Resources resources) throws IOException {
        return QemuNbd.open(toString(), chain.description(), use, resources);
    }
}
