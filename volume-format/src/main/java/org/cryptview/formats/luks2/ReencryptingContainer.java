package org.cryptview.formats.luks2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.KeySlots;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Reencryption;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.reencryption.DataCipher;
import org.cryptview.reencryption.ReencryptionState;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Region;
import org.jspecify.annotations.Nullable;

/** A LUKS2 container whose re-encryption is unfinished. It opens read-only, and its key is the old key followed by the new one. */
final class ReencryptingContainer implements Container {
    private final Luks2Container whole;
    private final Storage header;
    private final Storage data;
    private final ReencryptionMetadata metadata;

    /** For each key that is needed, the old one first: the container as it would be with that key alone. */
    private final List<Luks2Container> keyHolders = new ArrayList<>();

    private volatile @Nullable ReencryptionState state;

    ReencryptingContainer(Luks2Container whole, ReencryptionMetadata metadata, Storage header, Storage data) {
        this.whole = whole;
        this.header = header;
        this.data = data;
        this.metadata = metadata;
        if (metadata.needsOldKey()) {
            keyHolders.add(whole.seenAs(metadata.before().alone()));
        }
        if (metadata.after().isEncrypted()) {
            keyHolders.add(whole.seenAs(metadata.after().alone()));
        }
    }

    @Override
    public ContainerInfo info() {
        ContainerInfo newest = keyHolders.get(keyHolders.size() - 1).info();
        Map<String, String> details = new LinkedHashMap<>(newest.details());
        details.put("reencryption", progress());
        if (metadata.before().isEncrypted() && metadata.after().isEncrypted()) {
            details.put("oldCipher", metadata.before().alone().segment().cipher());
        }
        return new ContainerInfo(
                newest.type(),
                newest.cipher(),
                newest.keyBits(),
                newest.sectorSize(),
                metadata.dataOffset(),
                metadata.size(),
                details,
                keyHolders.stream()
                        .flatMap(holder -> holder.info().keys().stream())
                        .distinct()
                        .sorted(Comparator.comparingInt(key -> Integer.parseInt(key.id())))
                        .toList());
    }

    private String progress() {
        String verb = !metadata.before().isEncrypted()
                ? "encrypted"
                : metadata.after().isEncrypted() ? "re-encrypted" : "decrypted";
        return Sizes.format(metadata.done()) + " of " + Sizes.format(metadata.size()) + " " + verb + " ("
                + (int) (100.0 * metadata.done() / Math.max(1, metadata.size())) + "%)";
    }

    @Override
    public Layout layout() throws IOException {
        whole.checkHasData();
        long end = metadata.dataOffset() + metadata.size();
        if (end > data.size() || metadata.size() == 0) {
            throw new DamagedException("the container is cut short, in the middle of a re-encryption: it has only "
                    + data.size() + " bytes");
        }
        // What suits the smaller sectors suits the file system, which was made for the old ones and checked for the
        // new.
        SectorScheme scheme = Stream.of(state().newCipher(), state().oldCipher())
                .flatMap(cipher -> cipher.scheme().stream())
                .min(Comparator.comparingInt(SectorScheme::sectorSize))
                .orElseThrow();
        String doubt = metadata.lacksResilience()
                ? "; it ran without resilience, so if it crashed, what it did since it was started reads as noise"
                : "";
        return new Layout(
                scheme,
                List.of(new Region.Reencrypting(metadata.size(), metadata.dataOffset(), state())),
                Optional.of("a re-encryption is unfinished, with " + progress() + doubt));
    }

    ReencryptionState state() throws IOException {
        if (state == null) {
            state = new ReencryptionState(
                    metadata.needsOldKey() ? cipherOf(metadata.before()) : DataCipher.PLAINTEXT,
                    metadata.after().isEncrypted() ? cipherOf(metadata.after()) : DataCipher.PLAINTEXT,
                    metadata.range(0, metadata.done()),
                    metadata.hotzone(header),
                    metadata.keepsHoles());
        }
        return state;
    }

    private static DataCipher cipherOf(ReencryptionMetadata.Side side) throws UnsupportedException {
        int keyLength = side.alone().keyLength();
        if (keyLength == 0) {
            throw new UnsupportedException("a re-encryption is unfinished, and one of its keys has no key slot left");
        }
        return new DataCipher(Optional.of(side.alone().segment().scheme(keyLength)), keyLength);
    }

    /** A passphrase has a slot for each key. If one of the two is named, the other is searched for. */
    @Override
    public VolumeKey unlock(Secret passphrase, OptionalInt slot, KeyStretcher stretcher) throws IOException {
        Luks2Container first = keyHolders.stream()
                .filter(holder -> slot.isPresent() && holder.inUse().contains(slot.getAsInt()))
                .findFirst()
                .orElse(keyHolders.get(keyHolders.size() - 1));
        try (VolumeKey one = first.unlock(passphrase, slot, stretcher)) {
            if (keyHolders.size() == 1) {
                return verified(one.secret().copy(), one.source(), one.slot(), stretcher);
            }
            boolean isOld = keyHolders.indexOf(first) == 0;
            try (VolumeKey other = unlockAny(keyHolders.get(isOld ? 1 : 0), passphrase, stretcher)) {
                Secret keys = isOld ? joined(one.secret(), other.secret()) : joined(other.secret(), one.secret());
                return verified(keys, one.source(), one.slot(), stretcher);
            }
        }
    }

    private static VolumeKey unlockAny(Luks2Container holder, Secret passphrase, KeyStretcher stretcher)
            throws IOException {
        ContainerException failure = new WrongSecretException(
                "wrong passphrase: it opens only one of the two keys of the unfinished re-encryption",
                "take the one that the re-encryption was begun with");
        for (int slot : holder.inUse()) {
            try {
                return holder.unlock(passphrase, OptionalInt.of(slot), stretcher);
            } catch (ContainerException e) {
                failure = e instanceof WrongSecretException ? failure : e;
            }
        }
        throw failure;
    }

    static Secret joined(Secret oldKey, Secret newKey) {
        return Secret.adopt(ByteBuffer.allocate(oldKey.length() + newKey.length())
                .put(oldKey.bytes())
                .put(newKey.bytes())
                .array());
    }

    @Override
    public VolumeKey accept(Secret volumeKey, KeyStretcher stretcher) throws IOException {
        int split = state().oldCipher().keyLength();
        if (keyHolders.size() == 1) {
            keyHolders.get(0).accept(volumeKey, stretcher).close();
        } else if (volumeKey.length() != split + state().newCipher().keyLength()) {
            throw new WrongSecretException(
                    "wrong volume key: an unfinished re-encryption needs the old key, followed by the new one");
        } else {
            try (Secret oldKey = volumeKey.slice(0, split);
                    Secret newKey = volumeKey.slice(split, volumeKey.length())) {
                keyHolders.get(0).accept(oldKey, stretcher).close();
                keyHolders.get(1).accept(newKey, stretcher).close();
            }
        }
        return verified(volumeKey.copy(), "the volume key", OptionalInt.empty(), stretcher);
    }

    /** Once all the data is under the new key, the record decides nothing, and the old key may be gone. */
    private VolumeKey verified(Secret keys, String source, OptionalInt slot, KeyStretcher stretcher)
            throws ContainerException {
        try (keys) {
            if (metadata.needsOldKey() || !metadata.before().isEncrypted()) {
                new ReencryptionDigest(metadata).verify(keys, stretcher);
            }
            return new VolumeKey(keys.copy(), source, slot);
        }
    }

    /** They refuse every change, but give a backup. */
    @Override
    public KeySlots keySlots() {
        return whole;
    }

    @Override
    public Reencryption reencryption() throws IOException {
        return whole.reencryption();
    }
}
