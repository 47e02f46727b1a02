package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.cryptview.container.Container;
import org.cryptview.error.ContainerException;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One field of a sound header is damaged at a time. */
class Luks1DamageTest {
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            magic             |   0 | 58       | damaged LUKS1 header: its signature is gone
            version           |   6 | 0003     | LUKS version 3 is not supported
            cipher name       |   8 | 646573   | unknown cipher 'des'
            cipher mode       |  40 | 67636d   | unknown cipher mode 'gcm'
            hash              |  72 | 6d643400 | unknown hash 'md4'
            payload in header | 104 | 00000001 | key slot 0 overlaps the payload
            payload in slot 7 | 104 | 00000400 | key slot 7 overlaps the payload
            payload past end  | 104 | ffffffff | holds no data
            payload absent    | 104 | 00000000 | detached LUKS header
            key bytes, none   | 108 | 00000000 | key-bytes is 0
            key bytes, huge   | 108 | 80000000 | key-bytes is 2147483648, and must be from 1 to 512
            key bytes, odd    | 108 | 0000000f | cannot have a key of 120 bits
            digest            | 112 | 00ff00ff | wrong passphrase
            digest rounds, 0  | 164 | 00000000 | mk-digest-iter is 0
            digest rounds     | 164 | ffffffff | digest asks for 4294967295 PBKDF2 iterations
            slot state        | 208 | 12345678 | key slot 0 is neither active nor empty
            slot disabled     | 208 | 0000dead | no key slot to try
            slot rounds, 0    | 212 | 00000000 | key slot 0 has 0 iterations
            slot rounds       | 212 | 7fffffff | key slot 0 asks for 2147483647 PBKDF2 iterations
            material at 0     | 248 | 00000001 | key slot 0 overlaps the header
            material past end | 248 | ffffffff | key slot 0 lies past the end
            stripes, none     | 252 | 00000000 | key slot 0: stripes is 0
            stripes, huge     | 252 | ffffffff | stripes is 4294967295, and must be from 1 to 65536
            stripes, too many | 252 | 00002000 | key slot 1 overlaps that of key slot 0
            empty slot        | 296 | 00000008 | key slot 1 overlaps that of key slot 0
            """)
    void theMessageNamesTheField(String field, int offset, String hex, String message) throws IOException {
        byte[] image = LuksImages.create(1, 0);
        ByteBuffer.wrap(image).put(offset, HexFormat.of().parseHex(hex));
        assertRefused(image, message);
    }

    @ParameterizedTest
    @CsvSource({
        "0, not an encrypted container",
        "591, cut short after 591",
        "8192, lies past the end",
        "1048576, no data"
    })
    void truncation(int length, String message) throws IOException {
        assertRefused(Arrays.copyOf(LuksImages.create(1, 0), length), message);
    }

    @Test
    void aSlotWithASpoiltStateIsNeitherTriedNorWritten() throws IOException {
        byte[] image = LuksImages.create(1, 1);
        Storage disk = new MemoryStorage(image);
        LuksImages.add(disk, 0, "old", "lost");
        image[208] = 0x12;
        assertThat(LuksImages.opens(disk, "lost")).isFalse();
        assertThat(Containers.open(disk).info().details().get("damage")).startsWith("key slot 0 is neither");
        assertThatThrownBy(() -> LuksImages.add(disk, 0, "old", "new")).hasMessageContaining("passed over");
        LuksImages.change(disk, "old", "new");
        for (int slot : List.of(1, 3, 4, 5, 6, 7)) {
            LuksImages.add(disk, slot, "new", "other");
        }
        assertThatThrownBy(() -> Containers.open(disk).keySlots().checkRoomToChange())
                .hasMessageContaining("no free key slot");
        image[208] = 0;
        assertThat(LuksImages.opens(disk, "lost")).isTrue();
    }

    static void assertRefused(byte[] image, String message) {
        assertThatThrownBy(() -> {
                    Container container = Containers.open(new MemoryStorage(image));
                    container.layout();
                    container.unlock(LuksImages.secret("old"));
                })
                .isInstanceOf(ContainerException.class)
                .hasMessageContaining(message);
    }
}
