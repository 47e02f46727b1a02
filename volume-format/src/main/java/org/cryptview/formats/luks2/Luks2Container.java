package org.cryptview.formats.luks2;

import com.google.gson.JsonObject;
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
import org.cryptview.container.HeaderArea;
import org.cryptview.container.Kdf;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.Reencryption;
import org.cryptview.container.Token;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.disk.Content;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.formats.luks.KeySlot;
import org.cryptview.formats.luks.LuksContainer;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Integrity;
import org.cryptview.volume.Layout;
import org.jspecify.annotations.Nullable;

/** A LUKS2 container. New key material always goes into a gap, and the header then changes in one step. */
public final class Luks2Container extends LuksContainer {

    private final Storage data;
    private final boolean detached;

    /** The layout of a volume with integrity, which takes reading its journal to find. */
    private volatile @Nullable Layout tagged;

    private Luks2Header current;

    /** Why an unfinished re-encryption cannot be read, if so. */
    private @Nullable UnsupportedException unreadable;

    Luks2Container(Storage header, Luks2Header current, Storage data, boolean detached) {
        super(header, Luks2Metadata.SLOTS);
        this.current = current;
        this.data = data;
        this.detached = detached;
    }

    /** A second copy alone counts only if nothing else has since been put at the start. */
    public static boolean recognises(Storage header) throws IOException {
        if (HeaderCopy.isAt(header, 0)) {
            return true;
        }
        for (int offset : HeaderCopy.SIZES) {
            if (HeaderCopy.isAt(header, offset)) {
                return Content.of(header).isEmpty();
            }
        }
        return false;
    }

    /** Whether a copy of the header is sound, whatever lies at the start. */
    public static boolean hasSoundCopy(Storage header) throws IOException {
        try {
            Luks2Header.read(header);
            return true;
        } catch (DamagedException none) {
            return false;
        }
    }

    /** Whether the first copy's JSON is in its place, whatever comes before it. */
    public static boolean hasRemains(Storage header) throws IOException {
        ByteBuffer json =
                header.size() < 2 * HeaderCopy.BINARY ? ByteBuffer.allocate(16) : header.read(HeaderCopy.BINARY, 16);
        return Stream.of("keyslots", "tokens", "segments", "digests")
                .anyMatch(name -> Marks.has(json, 0, "{\"" + name + "\":{"));
    }

    /** The two may be the same storage. */
    public static Container open(Storage header, Storage data) throws IOException {
        Luks2Header current = Luks2Header.read(header);
        for (KeySlot slot : current.metadata().slots()) {
            if (slot.material().end() > header.size()) {
                throw Node.damaged("the key material of " + slot + " lies past the end, so it may be cut short");
            }
        }
        Luks2Container container = new Luks2Container(header, current, data, !header.equals(data));
        if (!current.metadata().isReencrypting()) {
            return container;
        }
        try {
            ReencryptionMetadata unfinished = new ReencryptionMetadata(current.metadata(), data.size());
            return new ReencryptingContainer(container, unfinished, header, data);
        } catch (UnsupportedException e) {
            // It can still be described, and its header saved.
            container.unreadable = e;
            return container;
        }
    }

    /** The same container with other metadata, which is never written. */
    Luks2Container seenAs(Luks2Metadata view) {
        return new Luks2Container(header(), new Luks2Header(current.copy(), view), data, detached);
    }

    void checkHasData() throws UnsupportedException {
        checkHasData(detached, metadata().segment().offset());
    }

    @Override
    protected void checkSupported() throws ContainerException {
        if (unreadable != null) {
            throw unreadable;
        }
        metadata().checkSupported();
    }

    @Override
    public Reencryption reencryption() {
        return new Luks2Reencryption(header(), data);
    }

    @Override
    public List<Token> tokens() {
        return metadata().tokens();
    }

    /** A header from another moment of a re-encryption would read some of the data with the wrong key. */
    @Override
    protected String keyIdentity() throws IOException {
        JsonObject json = metadata().root().json();
        return metadata().isReencrypting() ? json.get("segments") + " " + json.get("digests") : super.keyIdentity();
    }

    private Luks2Metadata metadata() {
        return current.metadata();
    }

    @Override
    public ContainerInfo info() {
        Luks2Segment segment = metadata().segment();
        long size = segment.integrity().isPresent()
                ? taggedSize()
                : segment.size()
                        .orElse(detached || segment.offset() > 0 ? Math.max(0, data.size() - segment.offset()) : 0);
        Map<String, String> details = new LinkedHashMap<>(current.copy().details());
        segment.integrity().ifPresent(check -> details.put("integrity", check));
        if (metadata().isReencrypting()) {
            details.put("reencryption", "unfinished");
        }
        return new ContainerInfo(
                "luks2",
                segment.cipher(),
                8 * metadata().keyLength(),
                segment.sectorSize(),
                segment.offset(),
                size - size % segment.sectorSize(),
                details,
                slots().stream()
                        .sorted(Comparator.comparingInt(KeySlot::number))
                        .map(this::describe)
                        .toList());
    }

    /** Only the superblock tells it. If that cannot be read, {@link #layout} says why. */
    private long taggedSize() {
        try {
            return Integrity.statedSize(
                    data, metadata().segment().offset(), schemeWith(metadata().keyLength()));
        } catch (IOException unreadable) {
            return 0;
        }
    }

    @Override
    protected SectorScheme schemeWith(int keyLength) throws UnsupportedException {
        return metadata().segment().scheme(keyLength);
    }

    private ContainerInfo.Key describe(KeySlot slot) {
        Map<String, Object> details = new LinkedHashMap<>(slot.kdf().details());
        details.put(
                "priority", List.of("ignore", "normal", "prefer").get(metadata().priority(slot.number())));
        Optional.ofNullable(metadata().tokenTypes().get(slot.number())).ifPresent(type -> details.put("token", type));
        return new ContainerInfo.Key(slot.info().id(), slot.info().kind(), details);
    }

    @Override
    public Layout layout() throws IOException {
        checkSupported();
        Luks2Segment segment = metadata().segment();
        checkHasData();
        SectorScheme scheme = schemeWith(metadata().keyLength());
        if (segment.integrity().isPresent()) {
            if (tagged == null) {
                tagged = Integrity.layout(data, segment.offset(), scheme);
            }
            return tagged;
        }
        long dataEnd = data.size();
        long end = segment.offset() + segment.size().orElse(dataEnd - segment.offset());
        Layout present = Layout.between(scheme, segment.offset(), Math.min(end, dataEnd), segment.ivTweak());
        return end <= dataEnd
                ? present
                : new Layout(
                        scheme,
                        present.regions(),
                        Optional.of("the container is cut short: it has " + dataEnd + " of its " + end + " bytes"));
    }

    @Override
    protected List<KeySlot> slots() {
        return metadata().slots();
    }

    @Override
    protected List<KeyDigest> digests() throws ContainerException {
        checkSupported();
        return metadata().digests();
    }

    @Override
    protected long headerLength() {
        return metadata().areasEnd();
    }

    @Override
    protected long metadataLength() {
        return 2L * current.copy().size();
    }

    @Override
    protected boolean isTaken(int number) {
        return metadata().isTaken(number);
    }

    @Override
    protected boolean isTriedUnasked(int number) {
        return metadata().priority(number) != Luks2Metadata.PRIORITY_IGNORE;
    }

    @Override
    protected @Nullable String wrongPassphraseHint() {
        List<String> notes = new ArrayList<>();
        metadata().tokenTypes().forEach((slot, type) -> notes.add("key slot " + slot + " " + meaningOfToken(type)));
        inUse().stream()
                .filter(slot -> !isTriedUnasked(slot))
                .forEach(slot -> notes.add("key slot " + slot + " is tried only with --key-slot " + slot));
        return notes.isEmpty() ? null : String.join("; ", notes);
    }

    /** A recovery key is an ordinary passphrase: its token only marks the slot. */
    private static String meaningOfToken(String type) {
        if (type.equals("systemd-recovery")) {
            return "takes a recovery key: 8 groups of 8 small letters, typed with the dashes between them";
        }
        String kind = type.contains("tpm2") ? "a TPM2" : type.contains("fido2") ? "a FIDO2" : "a";
        return "belongs to " + kind + " token (" + type + "), which --token-only tries";
    }

    @Override
    public int freeSlot(OptionalInt wanted) throws IOException {
        int slot = super.freeSlot(wanted);
        checkRoomToChange();
        return slot;
    }

    @Override
    public void checkRoomToChange() throws ContainerException {
        checkSupported();
        freeArea(metadata().keyLength() * KeyMaterial.USUAL_STRIPES, 0);
    }

    @Override
    public void add(int slot, VolumeKey key, Secret passphrase, KdfRequest request) throws IOException {
        store(freeSlot(OptionalInt.of(slot)), key.secret(), passphrase, request);
    }

    @Override
    public int change(int slot, VolumeKey key, Secret passphrase, KdfRequest request) throws IOException {
        KeyMaterial old = slot(slot).material();
        store(slot, key.secret(), passphrase, request);
        old.destroy(header());
        return slot;
    }

    @Override
    public void remove(int slot) throws IOException {
        checkSupported();
        KeyMaterial old = slot(slot).material();
        current = current.commit(header(), metadata().without(slot));
        old.destroy(header());
    }

    @Override
    protected KeySlot duplicate(KeySlot slot, KeyMaterial avoided) throws IOException {
        KeyMaterial moved = slot.material().at(freeArea(slot.material().length(), avoided.end()));
        slot.material().copyTo(header(), moved.offset());
        current = current.commit(header(), metadata().with(new KeySlot(slot.number(), slot.kdf(), slot.salt(), moved)));
        return slot(slot.number());
    }

    @Override
    protected void switchMetadata(Storage backup, KeySlot keeper, KeySlot newcomer) throws IOException {
        // Both places get the backup's valid copy, in case its other one was damaged when it was made.
        HeaderCopy saved = Luks2Header.read(backup).copy();
        for (long offset : current.writingOrder()) {
            header().write(offset, saved.next(offset, saved.json()).bytes());
            header().sync();
        }
        for (long offset : List.of(saved.offset(), saved.size() - saved.offset())) {
            HeaderArea.copy(backup, header(), offset, offset + saved.size());
        }
    }

    private void store(int slot, Secret key, Secret passphrase, KdfRequest request) throws IOException {
        Hash hash = request.hashOr(Hash.named(digests().get(0).kdf().hash()));
        KeyMaterial material = metadata()
                .segment()
                .newMaterial(freeArea(key.length() * KeyMaterial.USUAL_STRIPES, 0), key.length(), hash);
        Kdf kdf = request.forSlot(hash, material.cipherKeyLength());
        KeySlot stored = KeySlot.store(header(), slot, kdf, material, key, passphrase, request.stretcher());
        current = current.commit(header(), metadata().with(stored));
    }

    private long freeArea(int length, long from) throws UnsupportedException {
        return metadata()
                .areas()
                .free(length, from, header().size())
                .orElseThrow(() -> new UnsupportedException(
                        "the header has no room for one more key, and a crash while overwriting one could lose it",
                        "make room with 'cryptview key remove'"));
    }
}
