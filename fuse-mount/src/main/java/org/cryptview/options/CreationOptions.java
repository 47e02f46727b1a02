package org.cryptview.options;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.cryptview.container.LuksOptions;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.formats.Containers;
import org.cryptview.platform.Platform;
import org.cryptview.system.FileKind;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code format} and {@code encrypt} ask for. */
public final class CreationOptions {
    @Mixin
    private VolumeOptions volume;

    @Mixin
    private SecretOptions secret;

    @Mixin
    private KdfOptions kdf;

    @Option(names = "--uuid", paramLabel = "UUID", converter = Converters.Uuid.class, description = "Default: random.")
    private @Nullable UUID uuid;

    @Option(names = "--force", description = "Overwrite data without asking.")
    private boolean force;

    public LocationOptions location() {
        return volume.location();
    }

    public SecretOptions secret() {
        return secret;
    }

    public boolean force() {
        return force;
    }

    /**
     * Checks the options, and works out the container that they describe. Nothing is asked or written.
     *
     * @param inputs other files that the command reads
     */
    public NewContainer plan(Path path, List<Path> inputs) throws IOException {
        checkOutputs(path, inputs);
        if (volume.isPlain()) {
            if (uuid != null) {
                throw new UnsupportedException("a plain volume has no header to keep a UUID in");
            }
            return new NewPlainVolume(
                    path, volume.cipher().forPlain(), volume.cipher().hash(), secret);
        }
        if (location().type().equals(Optional.of(ContainerType.BITLK))) {
            throw new UnsupportedException("only Windows makes BitLocker volumes");
        }
        LuksOptions options =
                volume.cipher().forLuks().detached(location().header().isPresent());
        secret.slot().ifPresent(options::slot);
        if (uuid != null) {
            options.uuid(uuid);
        }
        return new NewLuksContainer(path, Containers.luks1(options), this, kdf.request(secret.stretcher()));
    }

    private void checkOutputs(Path path, List<Path> inputs) throws IOException {
        List<Path> outputs =
                Stream.concat(Stream.of(path), location().header().stream()).toList();
        List<Path> others = new ArrayList<>(inputs);
        others.addAll(secret.files());
        for (Path output : outputs) {
            FileKind kind = FileKind.of(output);
            boolean seekable = kind == FileKind.MISSING
                    || kind == FileKind.REGULAR
                    || Platform.current().isDisk(kind);
            if (!seekable || output.toString().equals("-")) {
                throw new UnsupportedException("a container must be a file or a disk, and " + output + " is neither");
            }
            ContainerFiles.checkApart(output, others);
            others.add(output);
        }
    }
}
