package org.cryptview.formats.luks1;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.HeaderArea;
import org.cryptview.container.Kdf;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.Reencryption;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.formats.luks.KeySlot;
import org.cryptview.formats.luks.LuksContainer;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Layout;

/** A LUKS1 container. */
public final class Luks1Container extends LuksContainer {
    private final Luks1Header fields;
    private final long dataEnd;
    private final boolean detached;

    Luks1Container(Storage header, Luks1Header fields, long dataEnd, boolean detached) {
        super(header, Luks1Header.SLOTS);
        this.fields = fields;
        this.dataEnd = dataEnd;
        this.detached = detached;
    }

    public static boolean recognises(Storage header) throws IOException {
        return Fields.version(header).equals(OptionalInt.of(1));
    }

    /** The two may be the same storage. */
    public static Container open(Storage header, Storage data) throws IOException {
        boolean detached = !header.equals(data);
        return new Luks1Container(header, Luks1Validator.read(header, detached), data.size(), detached);
    }

    /** Whether the second sector is that of a header, whatever the first holds. */
    public static boolean hasRemains(Storage header) throws IOException {
        return header.size() >= Luks1Header.LENGTH && Luks1Header.read(header).hasLikelyEnd();
    }

    /** Whether the header would be sound, and its algorithms known, if it had its signature. */
    public static boolean lacksOnlyItsSignature(Storage header) throws IOException {
        try {
            Luks1Header fields = Luks1Validator.read(header, true);
            fields.material(0).checkSupported();
            return true;
        } catch (DamagedException | UnsupportedAlgorithmException e) {
            return false;
        }
    }

    /** The volume's UUID, if cryptsetup has changed the signature for the time of a re-encryption. */
    public static Optional<String> reencrypting(Storage header) throws IOException {
        return header.size() >= Luks1Header.LENGTH && Marks.has(header.read(0, 6), 0, "LUKS\u00de\u00ad")
                ? Optional.of(Luks1Header.read(header).uuid())
                : Optional.empty();
    }

    @Override
    public ContainerInfo info() {
        Map<String, String> details = new TreeMap<>(Map.of("hash", fields.hash(), "uuid", fields.uuid()));
        passedOver().ifPresent(fault -> details.put("damage", fault));
        long size = detached || fields.dataOffset() > 0 ? Math.max(0, dataEnd - fields.dataOffset()) : 0;
        return new ContainerInfo(
                "luks1",
                fields.cipher(),
                8 * (int) fields.keyLength(),
                Fields.SECTOR,
                fields.dataOffset(),
                size - size % Fields.SECTOR,
                details,
                slots().stream().map(KeySlot::info).toList());
    }

    @Override
    public Layout layout() throws IOException {
        checkHasData(detached, fields.dataOffset());
        return Layout.between(
                scheme(fields.cipher(), (int) fields.keyLength(), Fields.SECTOR), fields.dataOffset(), dataEnd, 0);
    }

    @Override
    public Reencryption reencryption() throws UnsupportedException {
        throw new UnsupportedException(
                "only LUKS2 can be re-encrypted safely in place, and this container is LUKS1",
                "first run: cryptview convert CONTAINER --type luks2");
    }

    @Override
    protected List<KeySlot> slots() {
        return IntStream.range(0, Luks1Header.SLOTS)
                .filter(slot -> fields.state(slot) == Luks1Header.SLOT_ENABLED)
                .mapToObj(fields::slot)
                .toList();
    }

    @Override
    protected Optional<String> passedOver() {
        return IntStream.range(0, Luks1Header.SLOTS)
                .filter(fields::isSpoilt)
                .mapToObj(this::fault)
                .reduce((one, other) -> one + "; " + other);
    }

    private String fault(int slot) {
        return "key slot " + slot + " is neither active nor empty (0x" + Integer.toHexString(fields.state(slot))
                + "), and is passed over";
    }

    @Override
    protected boolean isTaken(int number) {
        return fields.state(number) != Luks1Header.SLOT_DISABLED;
    }

    @Override
    public int freeSlot(OptionalInt wanted) throws IOException {
        if (wanted.isPresent() && fields.isSpoilt(checkNumber(wanted.getAsInt(), Luks1Header.SLOTS))) {
            throw new DamagedException(fault(wanted.getAsInt()), "it may hold a key, so choose another");
        }
        return super.freeSlot(wanted);
    }

    @Override
    protected List<KeyDigest> digests() {
        return List.of(fields.digest());
    }

    @Override
    protected long headerLength() {
        // Old containers start their data at the very next sector, not the next block.
        boolean dataFollows = !detached && fields.dataOffset() > 0;
        return dataFollows ? Math.min(fields.dataOffset(), fields.areaLength()) : fields.areaLength();
    }

    @Override
    protected long metadataLength() {
        return 2L * Fields.SECTOR;
    }

    @Override
    protected KeySlot duplicate(KeySlot slot, KeyMaterial avoided) throws IOException {
        int spare = freeSlot(OptionalInt.empty());
        if (fields.stripes(spare) != slot.material().stripes()) {
            throw noRoomToChange();
        }
        return duplicate(slot, spare);
    }

    KeySlot duplicate(KeySlot slot, int spare) throws IOException {
        slot.material().copyTo(header(), fields.material(spare).offset());
        enable(spare, fields.iterations(slot.number()), slot.salt());
        return fields.slot(spare);
    }

    @Override
    protected void switchMetadata(Storage backup, KeySlot keeper, KeySlot newcomer) throws IOException {
        boolean secondFirst = keeper.number() == Luks1Header.STRADDLING_SLOT
                ? newcomer.number() > Luks1Header.STRADDLING_SLOT
                : keeper.number() < Luks1Header.STRADDLING_SLOT;
        for (long sector : secondFirst ? List.of(1L, 0L) : List.of(0L, 1L)) {
            HeaderArea.copy(backup, header(), sector * Fields.SECTOR, (sector + 1) * Fields.SECTOR);
        }
    }

    @Override
    public void add(int slot, VolumeKey key, Secret passphrase, KdfRequest request) throws IOException {
        freeSlot(OptionalInt.of(slot));
        KeyMaterial material = fields.material(slot);
        Kdf.Pbkdf2 kdf = request.pbkdf2ForSlot(Hash.named(fields.hash()), material.cipherKeyLength());
        KeySlot stored = KeySlot.store(header(), slot, kdf, material, key.secret(), passphrase, request.stretcher());
        enable(slot, kdf.iterations(), stored.salt());
    }

    /** In two steps, or a torn write could enable the straddling slot with half its salt. */
    private void enable(int slot, long iterations, byte[] salt) throws IOException {
        fields.setDerivation(slot, iterations, salt);
        fields.store(header());
        fields.setState(slot, Luks1Header.SLOT_ENABLED);
        fields.store(header());
    }

    @Override
    public void checkRoomToChange() throws UnsupportedException {
        if (IntStream.range(0, Luks1Header.SLOTS).allMatch(this::isTaken)) {
            throw noRoomToChange();
        }
    }

    @Override
    public int change(int slot, VolumeKey key, Secret passphrase, KdfRequest request) throws IOException {
        slot(slot);
        checkRoomToChange();
        int replacement = freeSlot(OptionalInt.empty());
        add(replacement, key, passphrase, request);
        remove(slot);
        return replacement;
    }

    /** Disables the slot first: one that looked active but opened nothing could pass for a spare. */
    @Override
    public void remove(int slot) throws IOException {
        KeyMaterial material = slot(slot).material();
        fields.setState(slot, Luks1Header.SLOT_DISABLED);
        fields.store(header());
        fields.setDerivation(slot, 0, new byte[Fields.SALT_LENGTH]);
        fields.store(header());
        material.destroy(header());
    }
}
