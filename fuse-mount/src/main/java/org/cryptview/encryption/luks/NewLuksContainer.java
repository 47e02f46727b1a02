package org.cryptview.encryption.luks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Optional;
import java.util.UUID;
import org.cryptview.container.Blueprint;
import org.cryptview.container.HeaderArea;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.DataGeometry;
import org.cryptview.encryption.NewContainer;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.Destination;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** A new LUKS container, with its header in front of the data or in a file of its own. */
public class NewLuksContainer extends NewContainer {
    private final SourcePart sourcePart;
    private final Blueprint blueprint;
    private @Nullable Destination detached;
    private @Nullable Secret key;
    private @Nullable Storage header;

    /** What only a LUKS header has. */
    public record Fields(Optional<UUID> uuid, String label, Optional<Long> metadataSize, Optional<String> integrity) {}

    NewLuksContainer(NewContainerRequest request, SourcePart sourcePart, Blueprint blueprint) {
        super(request, new DataGeometry(blueprint.scheme(), blueprint.keyLength(), blueprint.dataOffset(), 0));
        this.sourcePart = sourcePart;
        this.blueprint = blueprint;
    }

    @Override
    public void prepare(Resources resources) throws IOException {
        ContainerRequest container = request.container();
        SourcePart headerPart = container.location().headerPart(sourcePart);
        if (container.location().header().isPresent()) {
            detached = request.destinations(resources).replacing(headerPart);
            detached.checkRoom(blueprint.headerLength());
        }
        headerPart.lockHeader(true, resources, user);
        key = container.credentials().newVolumeKey(blueprint.keyLength());
        resources.add(key::close);
        try (Secret passphrase = container.credentials().newPassphrase(container.name())) {
            header = blueprint.build(key, passphrase, request.kdf());
        }
    }

    @Override
    public Secret volumeKey() {
        return requireNonNull(key).copy();
    }

    @Override
    public void clearOldHeader(Destination data) throws IOException {
        if (detached == null && data.isInPlace()) {
            HeaderArea.write(new MemoryStorage(new byte[(int) blueprint.headerLength()]), data.storage());
        }
    }

    @Override
    public void finish(Destination data, long size) throws IOException {
        if (detached == null) {
            HeaderArea.write(requireNonNull(header), data.storage());
        } else {
            // The header first: data that has its name, and no header yet, would look complete.
            detached.resize(blueprint.headerLength());
            HeaderArea.write(requireNonNull(header), detached.storage());
            detached.commit();
        }
        data.commit();
    }
}
