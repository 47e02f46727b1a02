package org.cryptview.options;

import org.cryptview.output.Destination;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.container.Blueprint;
import org.cryptview.container.HeaderArea;
import org.cryptview.container.KdfRequest;
import org.cryptview.crypto.Secret;
import org.cryptview.files.ContainerFiles;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;
import org.cryptview.system.Resources;
import org.jspecify.annotations.Nullable;

/** A new LUKS container, with its header in front of the data or in a file of its own. */
final class NewLuksContainer implements NewContainer {
    private final Path name;
    private final Blueprint blueprint;
    private final CreationOptions options;
    private final KdfRequest kdf;
    private @Nullable Destination detached;
    private @Nullable Secret key;
    private @Nullable Storage header;

    NewLuksContainer(Path name, Blueprint blueprint, CreationOptions options, KdfRequest kdf) {
        this.name = name;
        this.blueprint = blueprint;
        this.options = options;
        this.kdf = kdf;
    }

    @Override
    public Geometry geometry() {
        return new Geometry(blueprint.scheme(), blueprint.keyLength(), blueprint.dataOffset(), 0);
    }

    @Override
    public void prepare(Resources resources) throws IOException {
        Optional<Path> headerFile = options.location().header();
        if (headerFile.isPresent()) {
            detached = Destination.reserve(Extent.whole(headerFile.get()), options.force(), resources);
            detached.checkRoom(blueprint.headerLength());
        }
        if (Files.exists(headerFile.orElse(name))) {
            ContainerFiles.lockHeader(headerFile.orElse(name), true, resources);
        }
        key = options.secret().newVolumeKey(blueprint.keyLength());
        resources.add(key::close);
        try (Secret passphrase = options.secret().newPassphrase(name)) {
            header = blueprint.build(key, passphrase, kdf);
        }
    }

    @Override
    public Secret volumeKey() {
        return requireNonNull(key).copy();
    }

    @Override
    public void clearOldHeader(Destination data) throws IOException {
        if (detached == null && data.room().isPresent()) {
            HeaderArea.write(new MemoryStorage(new byte[(int) blueprint.headerLength()]), data.storage());
        }
    }

    @Override
    public void finish(Destination data) throws IOException {
        if (detached == null) {
            HeaderArea.write(requireNonNull(header), data.storage());
            data.commit();
        } else {
            // The header first: data that has its name, and no header yet, would look complete.
            detached.resize(blueprint.headerLength());
            HeaderArea.write(requireNonNull(header), detached.storage());
            detached.commit();
            data.commit();
        }
    }
}
