package org.cryptview.formats.luks2;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.luks.KeyDigest;

/**
 * Shows that someone with the keys has begun the re-encryption. Without it, a forged header could have the data decrypted,
 * or shown with bytes of the forger's choice. It is an ordinary digest of the slot, over the keys and the fields that never
 * change during the work.
 */
final class ReencryptionDigest {
    private static final String VERSION = "v2";

    private final ByteArrayOutputStream fields = new ByteArrayOutputStream();
    private final ReencryptionMetadata metadata;

    /** The order and the widths are those of cryptsetup's {@code luks2_reencrypt_digest.c}. */
    ReencryptionDigest(ReencryptionMetadata metadata) throws ContainerException {
        this.metadata = metadata;
        Node slot = metadata.slot();
        Node area = slot.object("area");
        addText(slot.text("mode") + slot.text("direction"));
        addPlace(area);
        if (metadata.hash().isPresent()) {
            addText(area.text("hash"));
            addInt(metadata.blockSize());
        }
        for (ReencryptionMetadata.Side side : List.of(metadata.before(), metadata.after())) {
            addPlace(side.segment());
            if (side.isEncrypted()) {
                addLong(side.segment().unsigned("iv_tweak"));
                addText(side.segment().text("encryption"));
                addInt(side.sectorSize());
            }
        }
    }

    private void addPlace(Node node) throws DamagedException {
        addText(node.text("type"));
        addLong(node.unsigned("offset"));
        if (node.text("size").equals(Luks2Segment.DYNAMIC)) {
            addText(Luks2Segment.DYNAMIC);
        } else {
            addLong(node.unsigned("size"));
        }
    }

    private void addText(String text) {
        fields.writeBytes(text.getBytes(UTF_8));
    }

    private void addLong(long number) {
        fields.writeBytes(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
    }

    private void addInt(int number) {
        fields.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(number).array());
    }

    /** What the digest is of. A key that is kept counts once. */
    Secret input(Secret keys) {
        boolean kept = metadata.before().digests().equals(metadata.after().digests());
        int length = kept ? keys.length() / 2 : keys.length();
        return Secret.adopt(ByteBuffer.allocate(VERSION.length() + length + fields.size())
                .put(VERSION.getBytes(UTF_8))
                .put(keys.bytes(), 0, length)
                .put(fields.toByteArray())
                .array());
    }

    /** The number of the digest in the header. */
    int number() throws DamagedException {
        String slot = String.valueOf(metadata.slotNumber());
        List<Integer> numbers = metadata.whole()
                .root()
                .numbersWhere("digests", node -> node.texts("keyslots").contains(slot));
        metadata.whole().root().require(numbers.size() == 1, "digests", "must have one for the re-encryption");
        return numbers.get(0);
    }

    KeyDigest stored() throws DamagedException {
        return SlotJson.readDigest(metadata.whole().root().member("digests", number()));
    }

    void verify(Secret keys, KeyStretcher stretcher) throws ContainerException {
        try (Secret input = input(keys)) {
            if (!KeyDigest.anyMatches(List.of(stored()), input, stretcher)) {
                throw new DamagedException(
                        "the header's record of the re-encryption does not match its digest: it is damaged, or forged");
            }
        }
    }
}
