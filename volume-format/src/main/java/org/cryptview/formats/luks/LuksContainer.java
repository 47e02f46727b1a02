package org.cryptview.formats.luks;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.cryptview.container.Container;
import org.cryptview.container.HeaderArea;
import org.cryptview.container.KeySlots;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.BusyException;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** The operations on key slots that are the same in both versions of LUKS, over what each version supplies. */
public abstract class LuksContainer implements Container, KeySlots {
    private final Storage header;
    private final int slotCount;

    protected LuksContainer(Storage header, int slotCount) {
        this.header = header;
        this.slotCount = slotCount;
    }

    protected final Storage header() {
        return header;
    }

    /** The slots that hold the volume key, in the order to try them. */
    protected abstract List<KeySlot> slots();

    /** Those of the volume key: at least one. */
    protected abstract List<KeyDigest> digests() throws IOException;

    /** Bytes from the start of the header to the end of the last place for key material. */
    protected abstract long headerLength();

    /** Bytes at the start of the header that describe the slots. The key material follows. */
    protected abstract long metadataLength();

    /** Adds a slot with the same passphrase as {@code slot}, whose material is clear of {@code avoided}. */
    protected abstract KeySlot duplicate(KeySlot slot, KeyMaterial avoided) throws IOException;

    /** Copies a backup's metadata so that, wherever it stops, {@code keeper} or {@code newcomer} is still listed. */
    protected abstract void switchMetadata(Storage backup, KeySlot keeper, KeySlot newcomer) throws IOException;

    /** The data's scheme, if it can have a key of that length. */
    protected SectorScheme schemeWith(int keyLength) throws UnsupportedException {
        return scheme(info().cipher(), keyLength, info().sectorSize());
    }

    /** Refuses a header whose slots cannot be used or changed as they are. */
    protected void checkSupported() throws ContainerException {}

    /** Whether a slot has its number taken, whether or not it opens the volume. */
    protected boolean isTaken(int number) {
        return inUse().contains(number);
    }

    /** Whether a slot is tried when the user names none. */
    protected boolean isTriedUnasked(int number) {
        return true;
    }

    /** The slots that are too damaged to try, in words. */
    protected Optional<String> passedOver() {
        return Optional.empty();
    }

    private String alsoPassedOver() {
        return passedOver().map(fault -> "; " + fault).orElse("");
    }

    /** What else might open the container, for when a passphrase does not. */
    protected @Nullable String wrongPassphraseHint() {
        return null;
    }

    @Override
    public final VolumeKey unlock(Secret passphrase, OptionalInt wanted, KeyStretcher stretcher) throws IOException {
        List<KeyDigest> digests = digests();
        KeyDigest.check(digests, stretcher);
        ContainerException untried = null;
        for (KeySlot slot : candidates(wanted)) {
            try (Secret candidate = slot.open(header, passphrase, stretcher)) {
                if (KeyDigest.anyMatches(digests, candidate, stretcher)) {
                    return new VolumeKey(candidate.copy(), slot.toString(), OptionalInt.of(slot.number()));
                }
            } catch (ContainerException e) {
                // Another slot may still fit. If none does, the passphrase may well belong to this one.
                untried = e;
            }
        }
        if (untried != null) {
            throw untried;
        }
        String which = wanted.isPresent() ? "it does not open key slot " + wanted.getAsInt() : "it opens no key slot";
        throw new WrongSecretException("wrong passphrase: " + which + alsoPassedOver(), wrongPassphraseHint());
    }

    private List<KeySlot> candidates(OptionalInt wanted) throws UnsupportedException {
        if (wanted.isPresent()) {
            return List.of(slot(wanted.getAsInt()));
        }
        List<KeySlot> candidates =
                slots().stream().filter(slot -> isTriedUnasked(slot.number())).toList();
        if (candidates.isEmpty()) {
            throw new UnsupportedException(
                    "the container has no key slot to try" + alsoPassedOver(),
                    slots().isEmpty()
                            ? "only --volume-key-file or a header backup can open it"
                            : "name one with --key-slot");
        }
        return candidates;
    }

    /** HMAC pads its key with zeros, so the digest alone would pass a key with zeros added or missing at its end. */
    @Override
    public final VolumeKey accept(Secret volumeKey, KeyStretcher stretcher) throws IOException {
        checkAgainstHeader(volumeKey, stretcher);
        if (info().keyBits() == 0) {
            throw new UnsupportedException(
                    "the volume key's size cannot be confirmed: no key slot is left to record it",
                    "add --key-size with the bits that the volume was made with; the file's length is no proof of those");
        }
        return new VolumeKey(volumeKey.copy(), "the volume key");
    }

    @Override
    public final VolumeKey accept(Secret volumeKey, int keyBits, KeyStretcher stretcher) throws IOException {
        if (info().keyBits() != 0 || volumeKey.length() * 8L != keyBits) {
            return Container.super.accept(volumeKey, keyBits, stretcher);
        }
        checkAgainstHeader(volumeKey, stretcher);
        // No slot vouches that the cipher can have a key of this size.
        schemeWith(volumeKey.length());
        return new VolumeKey(volumeKey.copy(), "the volume key");
    }

    private void checkAgainstHeader(Secret volumeKey, KeyStretcher stretcher) throws IOException {
        int keyBits = info().keyBits();
        if (keyBits != 0 && volumeKey.length() * 8L != keyBits) {
            throw new WrongSecretException(
                    "wrong volume key: it has " + volumeKey.length() + " bytes, and the volume's has " + keyBits / 8);
        }
        if (!KeyDigest.anyMatches(digests(), volumeKey, stretcher)) {
            throw new WrongSecretException("wrong volume key: it does not match the header's digest");
        }
    }

    @Override
    public KeySlots keySlots() throws IOException {
        return this;
    }

    @Override
    public final List<Integer> inUse() {
        return slots().stream().map(KeySlot::number).sorted().toList();
    }

    @Override
    public int freeSlot(OptionalInt wanted) throws IOException {
        if (wanted.isPresent()) {
            int number = checkNumber(wanted.getAsInt(), slotCount);
            if (isTaken(number)) {
                throw new BusyException("key slot " + number + " is in use");
            }
            return number;
        }
        return IntStream.range(0, slotCount)
                .filter(number -> !isTaken(number))
                .findFirst()
                .orElseThrow(() -> new UnsupportedException(
                        "all " + slotCount + " key slots are in use" + alsoPassedOver(),
                        "free one with 'cryptview key remove'"));
    }

    @Override
    public final Storage headerArea() {
        return header.slice(0, Math.min(header.size(), headerLength()));
    }

    @Override
    public final Storage metadataArea() {
        return header.slice(0, Math.min(header.size(), metadataLength()));
    }

    /** What two headers have in common only if they have the same key for the same bytes. */
    protected String keyIdentity() throws IOException {
        return HexFormat.of().formatHex(digests().get(0).value());
    }

    @Override
    public final boolean isSameVolume(KeySlots other) throws IOException {
        return other instanceof LuksContainer luks
                && metadataLength() == luks.metadataLength()
                && info().dataOffset() == luks.info().dataOffset()
                && info().cipher().equals(luks.info().cipher())
                && keyIdentity().equals(luks.keyIdentity());
    }

    /** One present slot is kept whole until one of the backup's is in place and listed. */
    @Override
    public final void restore(KeySlots backup) throws IOException {
        if (!(backup instanceof LuksContainer saved && isSameVolume(saved))) {
            throw new UnsupportedException("the backup is another volume's header");
        }
        checkSupported();
        Storage area = saved.headerArea();
        if (!slots().isEmpty() && !saved.slots().isEmpty() && area.size() <= header.size()) {
            KeySlot newcomer = saved.slots().get(0);
            KeySlot keeper = keeperBeside(newcomer.material(), area);
            HeaderArea.copy(
                    area,
                    header,
                    metadataLength(),
                    Math.min(area.size(), keeper.material().offset()));
            HeaderArea.copy(area, header, keeper.material().end(), area.size());
            switchMetadata(area, keeper, newcomer);
        }
        HeaderArea.write(area, header);
    }

    private KeySlot keeperBeside(KeyMaterial newcomer, Storage backup) throws IOException {
        boolean inPlace = header.read(newcomer.offset(), newcomer.length())
                .equals(backup.read(newcomer.offset(), newcomer.length()));
        for (KeySlot slot : slots()) {
            if (inPlace || !slot.material().overlaps(newcomer)) {
                return slot;
            }
        }
        return duplicate(slots().get(0), newcomer);
    }

    /** The slot of that number, which must be in use. */
    protected final KeySlot slot(int number) throws UnsupportedException {
        checkNumber(number, slotCount);
        return slots().stream()
                .filter(slot -> slot.number() == number)
                .findFirst()
                .orElseThrow(() -> new UnsupportedException(
                        "key slot " + number + " holds no key for this volume" + alsoPassedOver()));
    }

    /** Returns the number, if a format with {@code count} slots has it. */
    public static int checkNumber(int number, int count) throws UnsupportedException {
        if (number < 0 || number >= count) {
            throw new UnsupportedException("there is no key slot " + number + ": they go from 0 to " + (count - 1));
        }
        return number;
    }

    /** The data's cipher, or a refusal that names what is wrong with it. */
    public static SectorScheme scheme(String cipher, int keyLength, int sectorSize) throws UnsupportedException {
        return scheme(() -> CipherSpec.parse(cipher), keyLength, sectorSize);
    }

    /** The same for a spec that may take more than a name to look up. */
    public static SectorScheme scheme(Supplier<CipherSpec> cipher, int keyLength, int sectorSize)
            throws UnsupportedException {
        try {
            CipherSpec spec = cipher.get();
            if (keyLength != 0) {
                spec.checkKeyLength(keyLength);
            }
            return SectorScheme.of(spec, sectorSize);
        } catch (UnsupportedAlgorithmException e) {
            throw new UnsupportedException(String.valueOf(e.getMessage()));
        }
    }

    /** Refuses a key for a new container that is not as long as was planned. */
    public static void checkKeyLength(Secret volumeKey, int planned) throws UnsupportedException {
        if (volumeKey.length() != planned) {
            throw new UnsupportedException(
                    "the volume key has " + volumeKey.length() + " bytes, and the cipher is set up for " + planned);
        }
    }

    protected static UnsupportedException noRoomToChange() {
        return new UnsupportedException(
                "there is no free key slot for the new passphrase, and a crash while overwriting the old could lose both",
                "free one with 'cryptview key remove'");
    }

    /** Refuses to take a header that was made to stand alone for the data as well. */
    protected static void checkHasData(boolean detached, long dataOffset) throws UnsupportedException {
        if (!detached && dataOffset == 0) {
            throw new UnsupportedException(
                    "this is a detached LUKS header, which holds no data",
                    "name the data's file as the container, and this one after --header");
        }
    }
}
