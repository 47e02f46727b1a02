package org.cryptview.formats.luks1;

import java.io.IOException;
import org.cryptview.container.Blueprint;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.LuksOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.LuksContainer;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/** A new LUKS1 container, laid out as cryptsetup would. */
public final class Luks1Blueprint implements Blueprint {
    private static final int DATA_ALIGNMENT = 1 << 20;

    private final Luks1Header header;
    private final SectorScheme scheme;
    private final Hash hash;
    private final int slot;

    public Luks1Blueprint(LuksOptions options) throws UnsupportedException {
        if (options.cipher().authentication().isPresent()) {
            throw new UnsupportedException("only LUKS2 has integrity protection");
        }
        if (options.sectorSize().orElse(Fields.SECTOR) != Fields.SECTOR) {
            throw new UnsupportedException("LUKS1 has only sectors of 512 bytes");
        }
        if (!options.label().isEmpty() || options.metadataSize().isPresent()) {
            throw new UnsupportedException("LUKS1 has no label, and no choice of metadata size");
        }
        scheme = LuksContainer.scheme(options.cipher().toString(), options.keyLength(), Fields.SECTOR);
        hash = options.hash();
        if (hash.length() < Luks1Header.DIGEST_LENGTH) {
            throw new UnsupportedException("LUKS1 needs a hash of at least 160 bits, and " + hash + " is shorter");
        }
        slot = LuksContainer.checkNumber(options.slot(), Luks1Header.SLOTS);
        header = Luks1Header.blank(options);
        long offset = options.dataOffset(headerLength(), Fields.roundUp(headerLength(), DATA_ALIGNMENT));
        if (offset / Fields.SECTOR > 0xffff_ffffL) {
            throw new UnsupportedException("LUKS1 cannot have a data offset of 2 TiB or more");
        }
        header.setDataOffset(offset);
    }

    @Override
    public SectorScheme scheme() {
        return scheme;
    }

    @Override
    public int keyLength() {
        return (int) header.keyLength();
    }

    @Override
    public long headerLength() {
        return header.areaLength();
    }

    @Override
    public long dataOffset() {
        return header.dataOffset();
    }

    @Override
    public Storage build(Secret volumeKey, Secret passphrase, KdfRequest kdf) throws IOException {
        LuksContainer.checkKeyLength(volumeKey, keyLength());
        Storage area = new MemoryStorage(new byte[(int) headerLength()]);
        header.setDigest(KeyDigest.of(volumeKey, hash, Luks1Header.DIGEST_LENGTH, kdf));
        new Luks1Container(area, header, 0, true).add(slot, new VolumeKey(volumeKey, "a new key"), passphrase, kdf);
        return area;
    }
}
