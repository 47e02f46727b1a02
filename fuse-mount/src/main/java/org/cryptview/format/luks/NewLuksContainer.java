package org.cryptview.format.luks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.container.Blueprint;
import org.cryptview.container.HeaderArea;
import org.cryptview.crypto.Secret;
import org.cryptview.format.DataGeometry;
import org.cryptview.format.NewContainer;
import org.cryptview.format.NewContainerRequest;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.source.Sources;
import org.cryptview.source.output.Destination;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** A new LUKS container, with its header in front of the data or in a file of its own. */
public final class NewLuksContainer implements NewContainer {
    private final SourcePart place;
    private final Blueprint blueprint;
    private final NewContainerRequest wishes;
    private @Nullable Destination detached;
    private @Nullable Secret key;
    private @Nullable Storage header;

    public NewLuksContainer(SourcePart place, Blueprint blueprint, NewContainerRequest wishes) {
        this.place = place;
        this.blueprint = blueprint;
        this.wishes = wishes;
    }

    @Override
    public DataGeometry geometry() {
        return new DataGeometry(blueprint.scheme(), blueprint.keyLength(), blueprint.dataOffset(), 0);
    }

    @Override
    public void prepare(Resources resources) throws IOException {
        Optional<SourcePart> apart = wishes.location().header().map(file -> SourcePart.whole(Sources.raw(file)));
        if (apart.isPresent()) {
            detached = wishes.destinations(resources).replacing(apart.get());
            detached.checkRoom(blueprint.headerLength());
        }
        apart.orElse(place).lockHeader(true, resources, wishes.location().user());
        key = wishes.secret().newVolumeKey(blueprint.keyLength());
        resources.add(key::close);
        try (Secret passphrase = wishes.secret().newPassphrase(wishes.location().name())) {
            header = blueprint.build(key, passphrase, wishes.kdf());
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
    public void finish(Destination data, long end) throws IOException {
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
