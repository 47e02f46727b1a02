package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import org.cryptview.container.Container;
import org.cryptview.container.HeaderArea;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.LuksOptions;
import org.cryptview.container.ReencryptionOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;

/**
 * A small container whose re-encryption has stopped with a hotzone, in the second of its three zones.
 *
 * @param keys the old volume key, followed by the new one
 */
record HalfReencrypted(byte[] image, byte[] keys) {
    static final int OFFSET = 512 << 10;
    static final int ZONE = 4096;

    static ReencryptionOptions options() throws IOException {
        return new ReencryptionOptions(KeyStretcher.standard(), Accelerator.NONE).hotzoneSize(ZONE);
    }

    /** One that has not begun, with the passphrase "old", and nothing written to it. */
    static byte[] container(String cipher, int sectorSize) throws IOException {
        LuksOptions options =
                new LuksOptions().cipher(CipherSpec.parse(cipher)).keyLength(32).sectorSize(sectorSize);
        byte[] image = new byte[OFFSET + 3 * ZONE];
        Storage header = Containers.luks2(options.dataOffset(OFFSET))
                .build(
                        LuksImages.secret("thirty-two bytes of a volume key"),
                        LuksImages.secret("old"),
                        LuksImages.quick());
        HeaderArea.write(header, new MemoryStorage(image));
        return image;
    }

    static VolumeKey begin(Storage disk, ReencryptionOptions options) throws IOException {
        Container container = Containers.open(disk);
        Secret passphrase = LuksImages.secret("old");
        return container.reencryption().begin(options, container.unlock(passphrase), Map.of(0, passphrase));
    }

    static HalfReencrypted withHotzone() throws IOException {
        byte[] image = container("aes-cbc-plain64", 512);
        Storage disk = new MemoryStorage(image);
        ReencryptionOptions options = options()
                .cipher(CipherSpec.parse("aes-xts-plain64"))
                .keyLength(32)
                .sectorSize(1024);
        VolumeKey keys = begin(disk, options);
        Storage failing = new Storage() {
            @Override
            public long size() {
                return disk.size();
            }

            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                disk.read(position, target);
            }

            @Override
            public void write(long position, ByteBuffer source) throws IOException {
                if (position == OFFSET + ZONE) {
                    disk.write(position, source.limit(source.position() + ZONE / 2));
                    throw new StorageFullException("the disk is full", null);
                }
                disk.write(position, source);
            }

            @Override
            public void sync() {}
        };
        assertThatThrownBy(() -> Containers.open(failing).reencryption().proceed(options, keys, (done, all) -> true))
                .isInstanceOf(StorageFullException.class);
        return new HalfReencrypted(image, keys.secret().bytes());
    }
}
