package org.cryptview.options;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
import org.cryptview.volume.Volume;
import picocli.CommandLine.Mixin;

/** Everything that describes a volume, whether a header or the command line gives its cipher. */
public final class VolumeOptions {
    @Mixin
    private LocationOptions location;

    @Mixin
    private CipherOptions cipher;

    public LocationOptions location() {
        return location;
    }

    CipherOptions cipher() {
        return cipher;
    }

    boolean isPlain() throws UnsupportedException {
        boolean plain = location.type().equals(Optional.of(ContainerType.PLAIN));
        if (plain && location.header().isPresent()) {
            throw new UnsupportedException("a plain volume has no header, so --header does not apply");
        }
        return plain;
    }

    /** Finds a container, and opens it to be read. */
    public Source find(Path path, Resources resources) throws IOException {
        if (!isPlain()) {
            cipher.checkUnused();
            return location.find(path, resources);
        }
        Geometry geometry = cipher.forPlain();
        Extent extent = location.named(path);
        Storage data = extent.of(ContainerFiles.open(path, false, resources));
        return new Source(extent, data, data, (header, storage) -> geometry.plainContainer(storage));
    }

    public VolumeKey unlock(Container container, Path name, SecretOptions secret) throws IOException {
        if (!isPlain()) {
            return secret.unlock(container, name, secret.slot());
        }
        try (Secret key = secret.plainKey(name, cipher.forPlain().keyLength(), cipher.hash(), false)) {
            return container.accept(key, secret.stretcher());
        }
    }

    /** Looks at the plaintext. With a plain volume, that is the only sign of a wrong key. */
    public Optional<Content> contentOf(Volume volume) throws IOException {
        Optional<Content> content = Content.of(volume);
        if (content.isEmpty() && isPlain()) {
            Streams.warn(
                    "nothing recognisable is inside: unless the volume is new, the key or the cipher may be wrong");
        }
        return content;
    }

    /** Every file that opening the container reads, none of which may be an output. */
    public List<Path> files(Path container, SecretOptions secret) {
        List<Path> files = new ArrayList<>(secret.files());
        files.add(container);
        location.header().ifPresent(files::add);
        return files;
    }
}
