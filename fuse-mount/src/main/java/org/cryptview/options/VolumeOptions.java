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
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
import org.cryptview.volume.Volume;
import picocli.CommandLine.Mixin;

/** Everything that describes an existing volume, whether a header, a key backup or the command line gives its cipher. */
public final class VolumeOptions {
    @Mixin
    private LocationOptions location;

    @Mixin
    private CipherOptions cipher;

    @Mixin
    private KeyBackupOptions backup;

    public KeyBackupOptions backup() {
        return backup;
    }

    /** Finds a container, and opens it to be read. */
    public Source find(Path path, Resources resources) throws IOException {
        if (backup.isInput()) {
            if (location.namesAPlace() || cipher.isUsed() || (location.type().isPresent() && !location.isPlain())) {
                throw new UnsupportedException("a key backup gives the volume's cipher and place, so no option may");
            }
            return backup.find(path, resources);
        }
        if (location.isPlain()) {
            Geometry geometry = cipher.forPlain();
            Source source = geometry.source(location.named(path), ContainerFiles.open(path, false, resources));
            LikelyMistakes.checkPlain(source, geometry);
            return source;
        }
        // An option that was ignored in silence could make the user believe that it had worked.
        if (cipher.saysMoreThanKeySize()) {
            throw new UnsupportedException(
                    "--cipher, --offset and their like do not apply: the header gives all that",
                    "leave them out; only a volume that has no header takes them, with --type plain");
        }
        return location.find(path, resources);
    }

    public VolumeKey unlock(Container container, Path name, SecretOptions secret) throws IOException {
        if (!backup.isInput() && !location.isPlain()) {
            return secret.unlock(container, name, secret.slot(), cipher.keyBits());
        }
        try (Secret key = backup.isInput()
                ? backup.key()
                : secret.plainKey(name, cipher.forPlain().keyLength(), cipher.hash(), false)) {
            return container.accept(key, secret.stretcher());
        }
    }

    /** Looks at the plaintext. With a plain volume, that is the only sign of a wrong key. */
    public Optional<Content> contentOf(Volume volume) throws IOException {
        Optional<Content> content = Content.of(volume);
        if (content.isEmpty() && location.isPlain()) {
            Streams.warn(
                    "nothing recognisable is inside: unless the volume is new, the key or the cipher may be wrong");
        }
        return content;
    }

    /** Every file that opening the container reads, none of which may be an output. */
    public List<Path> files(Path container, SecretOptions secret) {
        List<Path> files = new ArrayList<>(secret.files());
        files.add(container);
        files.addAll(backup.files());
        location.header().ifPresent(files::add);
        return files;
    }
}
