package org.cryptview.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.Random;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.TcryptOptions;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.Pbkdf2;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.storage.Storage;

/** A TrueCrypt volume in memory, laid out by the specification and not by the product. Its function is the quickest. */
final class TcryptImage {
    static final int AREA = 131_072;
    static final int DATA = 8192;
    static final String PASSPHRASE = "old";
    private static final SectorScheme SCHEME = SectorScheme.of(CipherSpec.parse("aes-xts-plain64"), 512);

    private TcryptImage() {}

    /** A header before it is encrypted. Its salt is zeros, and its checksums are not yet made. */
    static ByteBuffer fields() {
        ByteBuffer header = ByteBuffer.allocate(512)
                .put(64, "TRUE".getBytes(UTF_8))
                .putChar(68, (char) 5)
                .putChar(70, (char) 0x0700)
                .putLong(100, DATA)
                .putLong(108, AREA)
                .putLong(116, DATA)
                .putInt(128, 512);
        return header.put(256, key().bytes());
    }

    static Secret key() {
        byte[] key = new byte[64];
        new Random(1).nextBytes(key);
        return Secret.adopt(key);
    }

    static ByteBuffer withChecksums(ByteBuffer header) {
        header.putInt(72, BitLockerImage.crc(header.array(), 256, 256));
        return header.putInt(252, BitLockerImage.crc(header.array(), 64, 188));
    }

    /** A whole container with this header at its start, and at the backup's place. */
    static byte[] of(ByteBuffer header) {
        byte[] salt = Arrays.copyOf(header.array(), 64);
        ByteBuffer unit = ByteBuffer.wrap(Arrays.copyOfRange(header.array(), 64, 576));
        try (SectorCipher cipher = SectorCipher.create(
                SCHEME, Pbkdf2.derive(Hash.SHA512, LuksImages.secret(PASSPHRASE), salt, 1000, 64))) {
            cipher.encrypt(0, unit, unit);
        }
        ByteBuffer image = ByteBuffer.allocate(AREA + DATA + AREA);
        for (int at : new int[] {0, AREA + DATA}) {
            image.put(at, salt).put(at + 64, unit, 0, 448);
        }
        return image.array();
    }

    /** The limit on work keeps VeraCrypt's rounds from being tried. */
    static Unlocked unlock(Storage image, String passphrase, TcryptOptions options) throws IOException {
        return Containers.tcrypt(image, image, options.hash("sha512").cipher("aes-xts"))
                .unlock(
                        LuksImages.secret(passphrase),
                        OptionalInt.empty(),
                        KeyStretcher.standard().withWorkLimit(1000));
    }
}
