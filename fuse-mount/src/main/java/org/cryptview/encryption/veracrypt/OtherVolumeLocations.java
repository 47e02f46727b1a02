package org.cryptview.encryption.veracrypt;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.Container;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.disk.Content;
import org.cryptview.disk.Partition;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.encryption.MbrReading;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.storage.Storage;

/**
 * Other places where a VeraCrypt volume may lie than the partition that was taken. Only the secret can tell. If it fits
 * one of them, the user is told how to name that, since a write there may destroy what the partitions hold.
 */
public final class OtherVolumeLocations {
    private static final int BACKUP_HEADERS = 128 << 10;

    private final List<Candidate> candidates = new ArrayList<>();

    private record Candidate(Storage bytes, String where, long start) {}

    /** Whether the place of the backup headers looks random. A new partition table reaches neither of them. */
    public static boolean mayHaveBackupHeader(Storage volume) throws IOException {
        return volume.size() > BACKUP_HEADERS
                && Content.looksRandom(volume.slice(volume.size() - BACKUP_HEADERS, BACKUP_HEADERS));
    }

    /** For a disk that was encrypted as a whole, and that Windows has "initialised" since. */
    public void addWholeDisk(Storage disk) throws IOException {
        if (mayHaveBackupHeader(disk)) {
            candidates.add(new Candidate(disk, "takes the whole disk, beneath a newer partition table", 0));
        }
    }

    /** For an MBR whose sector size is in doubt. */
    public void addPartition(MbrReading rival, String number) throws IOException {
        for (Partition partition : rival.partitions()) {
            Storage bytes = partition.on(rival.disk());
            if (number.equals(String.valueOf(partition.number()))
                    && bytes.size() > BACKUP_HEADERS
                    && (Content.looksRandom(bytes) || mayHaveBackupHeader(bytes))) {
                String where = "is partition " + number + " in sectors of " + rival.sectorSize() + " bytes";
                candidates.add(new Candidate(bytes, where, partition.start()));
            }
        }
    }

    /** The same reader, but a secret that does not fit is tried on the other places too. */
    public LockedContainer.HeaderReader after(LockedContainer.HeaderReader reader, String name) {
        return candidates.isEmpty() ? reader : (header, data) -> after(reader.read(header, data), reader, name);
    }

    private Locked after(Locked chosen, LockedContainer.HeaderReader reader, String name) {
        return new Locked() {
            @Override
            public Optional<Container> header() {
                return chosen.header();
            }

            @Override
            public Unlocked unlock(Secret passphrase, OptionalInt slot, KeyStretcher stretcher) throws IOException {
                try {
                    return chosen.unlock(passphrase, slot, stretcher);
                } catch (WrongSecretException wrong) {
                    for (Candidate other : candidates) {
                        if (opens(reader.read(other.bytes(), other.bytes()), passphrase, stretcher)) {
                            throw new UnsupportedException(
                                    "the secret is right, but its volume in " + name + " " + other.where(),
                                    "name that with --start " + other.start() + ", and with no other place");
                        }
                    }
                    throw wrong;
                }
            }
        };
    }

    private static boolean opens(Locked volume, Secret passphrase, KeyStretcher stretcher) throws IOException {
        try {
            volume.unlock(passphrase, OptionalInt.empty(), stretcher).close();
            return true;
        } catch (WrongSecretException wrong) {
            return false;
        }
    }
}
