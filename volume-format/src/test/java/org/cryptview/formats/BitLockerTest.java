package org.cryptview.formats;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cryptview.formats.LuksImages.secret;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Volume;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The parser and the region map, on volumes built here. */
class BitLockerTest {
    private static final int SIZE = 1 << 20;

    private final BitLockerImage image = sample();

    static BitLockerImage sample() {
        byte[] plaintext = new byte[SIZE];
        new Random(1).nextBytes(plaintext);
        ByteBuffer boot = ByteBuffer.wrap(plaintext)
                .order(LITTLE_ENDIAN)
                .put(0, new byte[512])
                .put(16_384, new byte[512]);
        boot.put(3, "NTFS    ".getBytes(US_ASCII)).putShort(11, (short) 512).put(13, (byte) 8);
        boot.putLong(40, SIZE / 512 - 1).putLong(48, 4).putLong(56, 77);
        BitLockerImage image = new BitLockerImage(plaintext);
        image.reservedAt = 4 * BitLockerImage.CHUNK;
        return image;
    }

    private static Container container(byte[] bytes) throws IOException {
        return Containers.open(new MemoryStorage(bytes));
    }

    private static Volume open(byte[] bytes) throws IOException {
        Container container = container(bytes);
        Layout layout = container.layout();
        Secret key = container.unlock(secret(BitLockerImage.PASSWORD)).secret();
        return Volume.open(new MemoryStorage(bytes), layout, key, Access.READ_WRITE);
    }

    private void assertReads(byte[] bytes, boolean writable) throws IOException {
        Volume volume = open(bytes);
        assertThat(volume.read(0, (int) volume.size()).array())
                .isEqualTo(Arrays.copyOf(image.expected(), bytes.length));
        assertThat(volume.isWritable()).isEqualTo(writable);
    }

    @ParameterizedTest
    @CsvSource({"0x8000, 512", "0x8001, 4096", "0x8002, 4096", "0x8003, 512", "0x8004, 512", "0x8005, 4096"})
    void everyMethod(int method, int sectorSize) throws IOException {
        image.method = method;
        image.sectorSize = sectorSize;
        assertReads(image.build(), true);
    }

    @Test
    void vistaGetsItsBootSectorBack() throws IOException {
        image.vista = true;
        byte[] bytes = image.build();
        bytes[image.place(0) + 100] ^= 1;
        assertReads(bytes, true);
    }

    /** The relocated boot area lies at 448 KiB, so it is plain in some of these and encrypted in others. */
    @ParameterizedTest
    @CsvSource({"5, 4, 700416", "5, 1, 131584", "3, 4, 462848", "2, 4, 524288", "1, 1, 0"})
    void aConversionIsReadOnlyWithEachSideReadAsWhatItIs(int state, int nextState, int encrypted) throws IOException {
        image.state = state;
        image.nextState = nextState;
        image.encryptedLength = encrypted;
        assertReads(image.build(), false);
    }

    @Test
    void encryptOnWriteFollowsTheNewerBitmap() throws IOException {
        image.chunks = BitSet.valueOf(new long[] {0b1010_0110_1000_1101});
        byte[] bytes = image.build();
        assertReads(bytes, false);
        bytes[image.place(4) + 530] ^= 1;
        assertThatThrownBy(() -> open(bytes)).hasMessageContaining("encrypt-on-write volume, and a bitmap is missing");
    }

    @Test
    void anImageCutShortIsReadOnly() throws IOException {
        byte[] bytes = Arrays.copyOf(image.build(), SIZE - 4096);
        assertReads(bytes, false);
        assertThat(container(bytes).layout().readOnlyReason()).get().asString().contains("cut short");
    }

    /** The metadata ends at 512 KiB, and the volume once had 1024. */
    @ParameterizedTest
    @CsvSource({
        "'NTFS    ', 3, 40, 1279, true",
        "'NTFS    ', 3, 40, 1280, false",
        "FAT32, 82, 32, 1280, true",
        "FAT32, 82, 32, 1281, false",
        "'EXFAT   ', 3, 72, 1280, true",
        "'EXFAT   ', 3, 72, 1281, false",
        "unknown, 3, 40, 100, false"
    })
    void aShrunkVolumeIsWritableIfItsFileSystemFits(String name, int nameAt, int countAt, int sectors, boolean whole)
            throws IOException {
        ByteBuffer boot = ByteBuffer.allocate(512)
                .order(LITTLE_ENDIAN)
                .putShort(11, (short) 512)
                .put(108, (byte) 9);
        byte[] bytes = image.build();
        open(bytes).write(0, boot.put(nameAt, name.getBytes(US_ASCII)).putInt(countAt, sectors));
        Layout layout = container(Arrays.copyOf(bytes, 640 << 10)).layout(Secret.adopt(image.volumeKey()));
        assertThat(layout.size()).isEqualTo(640 << 10);
        assertThat(layout.readOnlyReason().isEmpty()).isEqualTo(whole);
    }

    @Test
    void oneThatHasLostACopyOfItsMetadataIsNot() throws IOException {
        image.damage = block -> block.putLong(48, 700 << 10);
        byte[] bytes = image.build();
        open(bytes).write(40, ByteBuffer.allocate(8).order(LITTLE_ENDIAN).putLong(0, 1000));
        assertThat(container(Arrays.copyOf(bytes, 640 << 10))
                        .layout(Secret.adopt(image.volumeKey()))
                        .readOnlyReason())
                .contains("the image is cut short: it has 655360 of the volume's 1048576 bytes");
    }

    @Test
    void theLastSoundCopyIsEnoughAndNoSectorSizeMeans512() throws IOException {
        byte[] bytes = image.build();
        bytes[image.place(0)] = 0;
        bytes[image.place(1) + 200] ^= 1;
        bytes[12] = 0;
        assertReads(bytes, true);
        bytes[image.place(2) + 200] ^= 1;
        assertThatThrownBy(() -> open(bytes)).hasMessageContaining("no copy of its metadata passes");
    }

    @Test
    void aWriteThatWouldChangeMetadataFailsWhole() throws IOException {
        byte[] bytes = image.build();
        Volume volume = open(bytes);
        for (int reserved : List.of(image.place(0), image.place(3) + BitLockerImage.BOOT_AREA - 1)) {
            assertThatThrownBy(() -> volume.write(reserved - 1, ByteBuffer.wrap(new byte[] {1, 2, 3})))
                    .hasMessageContaining("metadata");
        }
        assertThat(bytes).isEqualTo(image.build());
        volume.write(image.place(0), ByteBuffer.allocate(512));
        volume.write(100, ByteBuffer.wrap(new byte[] {42}));
        assertThat(Arrays.mismatch(bytes, image.build())).isBetween(image.place(3), image.place(3) + 511);
    }

    @Test
    void metadataChangedWithoutTheKeyIsNoticed() {
        byte[] bytes = image.build();
        ByteBuffer disk = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN).put(image.place(0) + 104, (byte) 1);
        int size = 16 * disk.getChar(image.place(0) + 8);
        disk.putInt(image.place(0) + size + 4, BitLockerImage.crc(bytes, image.place(0), size));
        assertThatThrownBy(() -> open(bytes))
                .isInstanceOf(DamagedException.class)
                .hasMessageContaining("altered");
    }

    static Stream<byte[]> pastedRecoveryPasswords() {
        String plain = BitLockerImage.RECOVERY;
        return Stream.of(
                (plain + "\r\n").getBytes(UTF_8),
                plain.replace("-", "").getBytes(UTF_8),
                ("\ufeff " + plain.replace("-", "\u00a0\u2013 ")).getBytes(UTF_8),
                ("\ufeffIdentifier:\r\n\t12345678-1234\r\nRecovery Key:\r\n\t" + plain + "\r\n").getBytes(UTF_16LE));
    }

    @ParameterizedTest
    @MethodSource("pastedRecoveryPasswords")
    void aRecoveryPasswordIsTakenAsPeoplePasteIt(byte[] pasted) throws IOException {
        assertThat(container(image.build())
                        .unlock(Secret.adopt(pasted))
                        .secret()
                        .bytes())
                .isEqualTo(image.volumeKey());
    }

    @ParameterizedTest
    @CsvSource({
        "000033, 000034, in group 3",
        "720885, 720896, in group 8",
        "000055, 00055, 47 digits",
        "000011, 000000, does not open"
    })
    void aSlipInItIsNamed(String right, String wrong, String message) {
        assertThatThrownBy(() -> container(image.build()).unlock(secret(BitLockerImage.RECOVERY.replace(right, wrong))))
                .isInstanceOf(WrongSecretException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aTpmVolumeSaysWhatItNeeds() throws IOException {
        image.password = false;
        assertThat(container(image.build()).unusualSecret())
                .contains("its recovery password (ID 00000008-0000-0000-0000-000000000000)");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aVolumeKeyIsChecked(boolean vista) throws IOException {
        image.vista = vista;
        Container container = container(image.build());
        assertThat(container
                        .accept(Secret.adopt(image.volumeKey()), KeyStretcher.standard())
                        .source())
                .isEqualTo("the volume key");
        assertThatThrownBy(() -> container.accept(Secret.adopt(new byte[32]), KeyStretcher.standard()))
                .isInstanceOf(WrongSecretException.class);
    }

    /** Offsets count from the metadata's start. The checksum and the seal are made to fit. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            block size          |   8 | ffff             | no copy of its metadata passes
            version             |  10 | 0300             | version 3 is not supported
            state               |  12 | 0900             | its state is unknown (9)
            bytes in flight     |  12 | 02000400000008000000000000100000 | 4096 bytes at 524288 were being converted
            size, odd           |  16 | 01               | the encrypted size is 1048577
            size, negative      |  23 | ff               | the encrypted size is
            size, zero          |  16 | 00000000         | its size is only 0
            boot area, empty    |  28 | 00               | relocated boot area is empty
            boot area, huge     |  28 | ffffffff         | overlaps its own origin
            copy, odd           |  40 | 01               | the offset of a metadata copy
            copy at the start   |  48 | 00000000         | its metadata overlaps the boot area
            boot area, on copy  |  56 | 00000400         | its metadata overlaps the boot area
            boot area, past end |  56 | 00001000         | lies past the end
            set size            |  64 | ffff             | size, 65535, does not fit its block
            set header          |  72 | 10               | header size is 16
            method              | 100 | 0680             | method 0x8006 is not supported
            method, another     | 100 | 0580             | length does not suit its method
            entry, tiny         | 112 | 0400             | an entry's size, 4,
            entry, huge         | 112 | ffff             | an entry's size, 65535,
            protector, short    | 114 | 02000800         | an entry of type 8 is too short
            nested entry, huge  | 172 | ff0f             | an entry's size, 4095,
            """)
    void oneDamagedFieldIsNamed(String field, int offset, String hex, String message) {
        image.damage = block -> block.put(offset, HexFormat.of().parseHex(hex));
        assertThatThrownBy(() -> open(image.build()))
                .isInstanceOf(ContainerException.class)
                .hasMessageContaining(message);
    }
}
