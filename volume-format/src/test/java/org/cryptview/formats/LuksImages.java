package org.cryptview.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.OptionalInt;
import org.cryptview.container.Blueprint;
import org.cryptview.container.Container;
import org.cryptview.container.HeaderArea;
import org.cryptview.container.KdfFunction;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.LuksOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.error.WrongSecretException;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/** Small LUKS containers in memory, with quick key slots. */
final class LuksImages {
    private static final KeyStretcher REMEMBERING = KeyStretcher.standard().accelerated(new RememberedPbkdf2());

    private LuksImages() {}

    static Secret secret(String text) {
        return Secret.adopt(text.getBytes(UTF_8));
    }

    static KdfRequest quick() {
        return new KdfRequest(KeyStretcher.standard())
                .function(KdfFunction.PBKDF2)
                .iterations(1000);
    }

    /** One with the passphrase "old" in the given slot. The short key keeps the key material small. */
    static byte[] create(int version, int slot) throws IOException {
        LuksOptions options = new LuksOptions()
                .cipher(CipherSpec.parse("aes-cbc-plain64"))
                .keyLength(16)
                .slot(slot);
        Blueprint blueprint =
                version == 1 ? Containers.luks1(options) : Containers.luks2(options.dataOffset(256 << 10));
        byte[] image = new byte[(int) blueprint.dataOffset() + 8192];
        HeaderArea.write(blueprint.build(secret("a key of sixteen"), secret("old"), quick()), new MemoryStorage(image));
        return image;
    }

    /** The JSON of a LUKS2 image's first header copy. */
    static String json(byte[] image) {
        return new String(image, 4096, 12_288, UTF_8).replaceFirst("(?s)\0.*", "");
    }

    /** Makes the first copy's checksum fit, and wipes the second's signature. */
    static byte[] resealed(byte[] image) {
        MessageDigest digest = Hash.SHA256.newDigest();
        ByteBuffer.wrap(image).put(448, new byte[64]).putLong(16_384, 0);
        digest.update(image, 0, 16_384);
        return ByteBuffer.wrap(image).put(448, digest.digest()).array();
    }

    static byte[] withJson(byte[] image, String json) {
        return resealed(ByteBuffer.wrap(image)
                .put(4096, Arrays.copyOf(json.getBytes(UTF_8), 12_288))
                .array());
    }

    static boolean opens(Storage disk, String passphrase) throws IOException {
        try (VolumeKey key = Containers.open(disk).unlock(secret(passphrase), OptionalInt.empty(), REMEMBERING)) {
            return Arrays.equals(
                    key.secret().bytes(), secret("a key of sixteen").bytes());
        } catch (WrongSecretException e) {
            return false;
        }
    }

    static void add(Storage disk, int slot, String present, String added) throws IOException {
        Container container = Containers.open(disk);
        container.keySlots().add(slot, container.unlock(secret(present)), secret(added), quick());
    }

    static void change(Storage disk, String from, String to) throws IOException {
        Container container = Containers.open(disk);
        VolumeKey key = container.unlock(secret(from));
        container.keySlots().change(key.slot().orElseThrow(), key, secret(to), quick());
    }
}
