package org.cryptview.formats;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.cryptview.container.Container;
import org.cryptview.error.DamagedException;
import org.cryptview.route.Disk;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Containers whose first sector has been written over. */
class RemainsTest {
    private static byte[] spoilt(String type, int length) throws IOException {
        byte[] image = type.equals("bitlk")
                ? BitLockerTest.sample().build()
                : LuksImages.create(type.equals("luks1") ? 1 : 2, 0);
        Arrays.fill(image, 0, length, (byte) 'x');
        return image;
    }

    private static Storage underAnMbr(byte[] image, int start) {
        Arrays.fill(image, 0, 512, (byte) 0);
        DiskImages.slot(ByteBuffer.wrap(image).order(LITTLE_ENDIAN), 0, 0, 0x83, start, 8);
        return new MemoryStorage(image);
    }

    @ParameterizedTest
    @CsvSource({
        "luks1, 8, LUKS1, true",
        "luks1, 14, LUKS1, false",
        "luks1, 512, LUKS1, false",
        "bitlk, 160, BitLocker, true",
        "bitlk, 170, BitLocker, false",
        "bitlk, 8192, BitLocker, false"
    })
    void itIsNamedAndOpensOnlyWhenAsked(String type, int length, String name, boolean opens) throws IOException {
        Storage disk = new MemoryStorage(spoilt(type, length));
        assertThat(Containers.damagedType(disk)).contains(type);
        assertThatThrownBy(() -> Containers.open(disk))
                .isInstanceOf(DamagedException.class)
                .hasMessageStartingWith("damaged " + name);
        assertThatThrownBy(() -> Containers.salvage("luks2", disk, disk)).hasMessageStartingWith("damaged " + name);
        if (opens) {
            assertThat(Containers.salvage(type, disk, disk).layout().regions())
                    .isEqualTo(Containers.open(new MemoryStorage(spoilt(type, 0)))
                            .layout()
                            .regions());
        } else {
            assertThatThrownBy(() -> Containers.salvage(type, disk, disk)).hasMessageStartingWith("damaged " + name);
        }
    }

    @Test
    void bitLockersSectorSizeIsWorkedOut() throws IOException {
        BitLockerImage image = BitLockerTest.sample();
        image.sectorSize = 4096;
        Storage disk = new MemoryStorage(
                ByteBuffer.wrap(image.build()).put(0, new byte[16]).array());
        assertThat(Containers.salvage("bitlk", disk, disk).info().sectorSize()).isEqualTo(4096);
    }

    @ParameterizedTest
    @ValueSource(strings = {"luks1", "luks2"})
    void aKeyOperationMendsIt(String type) throws IOException {
        Storage disk = type.equals("luks1") ? new MemoryStorage(spoilt(type, 6)) : underAnMbr(spoilt(type, 0), 8);
        Container container = Containers.salvage(type, disk, disk);
        container
                .keySlots()
                .change(0, container.unlock(LuksImages.secret("old")), LuksImages.secret("new"), LuksImages.quick());
        assertThat(LuksImages.opens(disk, "new")).isTrue();
    }

    @Test
    void luks2IsNamedWithoutItsSecondCopy() throws IOException {
        byte[] image = spoilt("luks2", 512);
        image[16_384] = 0;
        Luks1DamageTest.assertRefused(image, "damaged LUKS2 header: its first sector is spoilt, and it has no sound");
    }

    @Test
    void theHintForADetachedHeaderNamesNoCommandOnTheData() throws IOException {
        Storage header = new MemoryStorage(spoilt("luks1", 512));
        assertThatThrownBy(() -> Containers.open(header, new MemoryStorage(new byte[512])))
                .isInstanceOfSatisfying(
                        DamagedException.class,
                        error -> assertThat(error.hint()).contains("name a backup of it after --header"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"luks1", "luks2", "bitlk"})
    void itComesBeforeAStrayTable(String type) throws IOException {
        Storage disk = underAnMbr(spoilt(type, 0), 400);
        assertThat(new Disk("disk", disk).container()).isEqualTo(Part.whole(disk));
        assertThat(Containers.damagedType(disk)).contains(type);
    }

    @Test
    void butNotBeforeATableThatIsInUse() throws IOException {
        byte[] image = spoilt("luks2", 0);
        Storage disk = underAnMbr(image, 520);
        disk.write(520 * 512, ByteBuffer.wrap(new byte[] {'X', 'F', 'S', 'B'}));
        assertThatThrownBy(() -> new Disk("disk", disk).container())
                .hasMessageContaining("an XFS file system); beneath its table is a damaged luks2");
        disk.write(520 * 512, ByteBuffer.wrap(LuksImages.create(1, 0), 0, 592));
        assertThat(new Disk("disk", disk).container().name()).isEqualTo("1");
    }

    @Test
    void aDamagedPartitionIsListedAsThat() throws IOException {
        byte[] image = new byte[1 << 20];
        System.arraycopy(spoilt("bitlk", 512), 0, image, 4096, image.length - 4096);
        DiskImages.slot(ByteBuffer.wrap(image).order(LITTLE_ENDIAN), 0, 0, 0x07, 8, 2040);
        assertThatThrownBy(() -> new Disk("disk", new MemoryStorage(image)).container())
                .hasMessageEndingWith("1 (1020 KiB, damaged bitlk)");
    }
}
