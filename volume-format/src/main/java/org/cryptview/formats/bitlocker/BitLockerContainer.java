package org.cryptview.formats.bitlocker;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Region;
import org.cryptview.volume.Volume;

/** A BitLocker volume. Its metadata is never written. */
public final class BitLockerContainer implements Container {
    /** A sector of noise has two zero bytes on average, and this many less often than once in 10^17. */
    private static final int ZEROS_THAT_ARE_NO_CHANCE = 24;

    private final Storage storage;
    private final BootSector boot;
    private final Metadata metadata;
    private final Method method;
    private final Keychain keychain;
    private final VolumeMap map;

    public BitLockerContainer(Storage header, Storage data) throws IOException {
        this(data, bootSector(header, data));
    }

    BitLockerContainer(Storage data, BootSector boot) throws IOException {
        storage = data;
        this.boot = boot;
        BitLockerStructures.require(
                BootSector.SECTOR_SIZES.contains(boot.sectorSize()), "its sector size is " + boot.sectorSize());
        metadata = Metadata.read(data, boot);
        method = metadata.method();
        keychain = new Keychain(metadata);
        map = new VolumeMap(data, boot, metadata);
    }

    private static BootSector bootSector(Storage header, Storage data) throws IOException {
        if (!header.equals(data)) {
            throw new UnsupportedException("a BitLocker volume cannot have a detached header");
        }
        return BootSector.read(data).orElseThrow(() -> BitLockerStructures.damaged("it has no BitLocker boot sector"));
    }

    public static boolean recognises(Storage storage) throws IOException {
        return BootSector.read(storage).isPresent();
    }

    @Override
    public ContainerInfo info() {
        Map<String, String> details = new LinkedHashMap<>();
        details.put("uuid", metadata.volumeId().toString());
        details.put("variant", boot.isVista() ? "Vista" : boot.isToGo() ? "To Go" : "Windows 7 or later");
        details.put("state", map.state());
        details.put("created", metadata.created().toString());
        metadata.description().ifPresent(text -> details.put("description", text));
        List<ContainerInfo.Key> keys = keychain.protectors().stream()
                .map(protector -> new ContainerInfo.Key(
                        protector.id().toString(), protector.kind().toString(), Map.of()))
                .toList();
        return new ContainerInfo(
                "bitlk", method.cipher, 8 * method.keyLength, boot.sectorSize(), 0, map.size(), details, keys);
    }

    @Override
    public Layout layout() throws IOException {
        String doubt = map.mayBeShrunk() ? ", unless it was shrunk, which shows with the key" : "";
        return withReason(map.readOnlyReason().map(reason -> reason + doubt));
    }

    /** Shrinking leaves the old size in the metadata. Only the file system tells that from an image cut short. */
    @Override
    public Layout layout(Secret volumeKey) throws IOException {
        Layout stated = withReason(map.readOnlyReason());
        if (!map.mayBeShrunk()) {
            return stated;
        }
        try (Volume volume = Volume.open(storage, stated, volumeKey, Access.READ_ONLY)) {
            return InnerFileSystem.fits(volume) ? withReason(Optional.empty()) : stated;
        }
    }

    private Layout withReason(Optional<String> readOnlyReason) throws IOException {
        SectorScheme scheme = SectorScheme.of(CipherSpec.parse(method.cipher), boot.sectorSize());
        return new Layout(scheme.countingWholeSectors(), map.regions(), readOnlyReason);
    }

    @Override
    public VolumeKey unlock(Secret passphrase, OptionalInt slot, KeyStretcher stretcher) throws IOException {
        if (slot.isPresent()) {
            throw new UnsupportedException("BitLocker has no numbered key slots");
        }
        return keychain.unlock(passphrase);
    }

    @Override
    public Optional<VolumeKey> unlockWithoutSecret() throws IOException {
        return keychain.withoutSecret();
    }

    @Override
    public Optional<String> unusualSecret() {
        return keychain.unusualSecret();
    }

    /** The format has no digest of this key. So it is judged by whether the file system's own structures appear. */
    @Override
    public VolumeKey accept(Secret volumeKey, KeyStretcher stretcher) throws IOException {
        Layout layout = layout();
        try (Secret key = method.packed(volumeKey)
                        .orElseThrow(() -> new WrongSecretException("wrong volume key: it has " + volumeKey.length()
                                + " bytes, and the volume's has " + method.keyLength));
                Volume volume = Volume.open(storage, layout, key, Access.READ_ONLY)) {
            long telling = isEncryptedAt(layout, 0) ? 0 : masterFileTable(volume);
            if (!isEncryptedAt(layout, telling)) {
                return new VolumeKey(key.copy(), "the volume key, which this volume gives no way to check");
            }
            ByteBuffer sector = volume.read(telling, BootSector.LENGTH);
            long zeros = IntStream.range(0, sector.limit())
                    .filter(at -> sector.get(at) == 0)
                    .count();
            // Boot code can fill a boot sector, and leave it few zeros.
            if (zeros < ZEROS_THAT_ARE_NO_CHANCE
                    && (telling != 0 || Content.of(volume).isEmpty())) {
                throw new WrongSecretException("wrong volume key: with it, the file system's start is noise");
            }
            return new VolumeKey(key.copy(), "the volume key");
        }
    }

    /** Where NTFS's first record is, or -1. */
    private static long masterFileTable(Volume volume) throws IOException {
        ByteBuffer sector = volume.read(0, BootSector.LENGTH).order(LITTLE_ENDIAN);
        long sectors = sector.getLong(48) * Byte.toUnsignedInt(sector.get(13));
        return Marks.has(sector, BootSector.NAME, "NTFS") ? sectors * volume.sectorSize() : -1;
    }

    private static boolean isEncryptedAt(Layout layout, long position) {
        long start = 0;
        for (Region region : layout.regions()) {
            if (position >= start && position - start < region.length()) {
                return region instanceof Region.Encrypted;
            }
            start += region.length();
        }
        return false;
    }
}
