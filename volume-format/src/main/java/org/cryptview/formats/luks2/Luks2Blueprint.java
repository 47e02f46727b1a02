package org.cryptview.formats.luks2;

import java.io.IOException;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.cryptview.container.Blueprint;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.LuksOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.formats.luks.LuksContainer;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/** A new LUKS2 container, laid out as cryptsetup would. */
public final class Luks2Blueprint implements Blueprint {
    private static final long USUAL_HEADER_LENGTH = 16 << 20;
    private static final int USUAL_SECTOR_SIZE = 4096;

    private final SectorScheme scheme;
    private final HeaderCopy fields;
    private final Hash hash;
    private final int keyLength;
    private final int slot;
    private final long dataOffset;
    private final long longestHeader;

    public Luks2Blueprint(LuksOptions options) throws UnsupportedException {
        int sectorSize = options.sectorSize()
                .orElse(Math.min(USUAL_SECTOR_SIZE, options.cipher().largestSector()));
        Luks2Segment.checkSectorSize(sectorSize);
        long size = options.metadataSize().orElse(HeaderCopy.SIZES.get(0));
        if (size != (int) size || !HeaderCopy.SIZES.contains((int) size)) {
            throw new UnsupportedException("LUKS2's metadata size is a power of two from 16K to 4M, not " + size);
        }
        keyLength = options.keyLength();
        scheme = options.cipher().authentication().isPresent()
                ? LuksContainer.scheme(options::cipher, keyLength, sectorSize)
                : LuksContainer.scheme(options.cipher().canonical(), keyLength, sectorSize);
        fields = HeaderCopy.blank((int) size, options.label(), options.uuid().toString());
        hash = options.hash();
        slot = LuksContainer.checkNumber(options.slot(), Luks2Metadata.SLOTS);
        long slotArea = Fields.roundUp((long) keyLength * KeyMaterial.USUAL_STRIPES, Fields.ALIGNMENT);
        long least = 2 * size + slotArea;
        OptionalInt room = options.keySlotRoom();
        if (room.orElse(1) < 1 || room.orElse(1) > Luks2Metadata.SLOTS) {
            throw new UnsupportedException(
                    "LUKS2 has from 1 to " + Luks2Metadata.SLOTS + " key slots, not " + room.getAsInt());
        }
        longestHeader = room.isPresent() ? 2 * size + room.getAsInt() * slotArea : USUAL_HEADER_LENGTH;
        dataOffset = options.dataOffset(least, longestHeader);
        if (headerLength() < least) {
            throw new UnsupportedException("LUKS2 needs a data offset of 0 or of at least " + least + " bytes");
        }
    }

    @Override
    public SectorScheme scheme() {
        return scheme;
    }

    @Override
    public int keyLength() {
        return keyLength;
    }

    @Override
    public long headerLength() {
        return dataOffset == 0 ? longestHeader : Math.min(dataOffset, longestHeader);
    }

    @Override
    public long dataOffset() {
        return dataOffset;
    }

    @Override
    public Storage build(Secret volumeKey, Secret passphrase, KdfRequest kdf) throws IOException {
        LuksContainer.checkKeyLength(volumeKey, keyLength);
        KeyDigest digest = KeyDigest.of(volumeKey, hash, hash.length(), kdf);

        Luks2Segment segment = new Luks2Segment(
                dataOffset,
                OptionalLong.empty(),
                0,
                scheme.spec().toString(),
                scheme.sectorSize(),
                scheme.spec().authentication().map(Authentication::inHeader));

        Storage area = new MemoryStorage(new byte[(int) headerLength()]);
        Luks2Header header =
                new Luks2Header(fields, Luks2Metadata.withoutSlots(segment, digest, fields.size(), headerLength()));
        new Luks2Container(area, header, area, true).add(slot, new VolumeKey(volumeKey, "a new key"), passphrase, kdf);
        return area;
    }
}
