package org.cryptview.formats.luks2;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.cryptview.container.Container;
import org.cryptview.container.Reencryption;
import org.cryptview.container.ReencryptionOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;

/** Begins and continues the re-encryption of one container. Each call reads the header anew, since the one before has changed it. */
record Luks2Reencryption(Storage header, Storage data) implements Reencryption {
    @Override
    public boolean isUnfinished() throws IOException {
        return Luks2Header.read(header).metadata().isReencrypting();
    }

    @Override
    public void check(ReencryptionOptions options, Set<Integer> keptSlots) throws IOException {
        start(options, keptSlots).check(keptSlots);
    }

    @Override
    public VolumeKey begin(ReencryptionOptions options, VolumeKey key, Map<Integer, Secret> passphrases)
            throws IOException {
        ReencryptionStart start = start(options, passphrases.keySet());
        Luks2Container.open(header, data)
                .accept(key.secret(), options.stretcher())
                .close();
        return new VolumeKey(start.begin(key.secret(), passphrases), key.source(), key.slot());
    }

    private ReencryptionStart start(ReencryptionOptions options, Set<Integer> keptSlots) throws IOException {
        Container container = Luks2Container.open(header, data);
        Optional<String> obstacle = container.layout().readOnlyReason();
        if (obstacle.isPresent()) {
            throw new UnsupportedException("cannot begin a re-encryption: " + obstacle.get());
        }
        if (keptSlots.isEmpty()) {
            throw new UnsupportedException(
                    "the container has no key slot for the new key", "add one with 'cryptview key add'");
        }
        for (int slot : keptSlots) {
            if (!container.keySlots().inUse().contains(slot)) {
                throw new UnsupportedException("key slot " + slot + " holds no key for this volume");
            }
        }
        return new ReencryptionStart(header, Luks2Header.read(header), data.size(), options);
    }

    @Override
    public boolean proceed(ReencryptionOptions options, VolumeKey keys, Progress progress) throws IOException {
        Container container = Luks2Container.open(header, data);
        container.layout();
        if (!(container instanceof ReencryptingContainer unfinished)) {
            throw new UnsupportedException("no re-encryption is under way");
        }
        unfinished.accept(keys.secret(), options.stretcher()).close();
        return new ReencryptionRun(header, Luks2Header.read(header), data, keys.secret(), options)
                .proceed(unfinished.state(), progress);
    }
}
