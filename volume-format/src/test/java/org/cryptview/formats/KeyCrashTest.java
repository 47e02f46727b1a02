package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.cryptview.formats.LuksImages.opens;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Stops each key operation after every sector that it writes. Slot 6 of LUKS1 lies across two sectors. */
class KeyCrashTest {
    @ParameterizedTest
    @CsvSource({"1, 1", "1, 6", "2, 31"})
    void add(int version, int slot) throws IOException {
        CrashingStorage disk = new CrashingStorage(LuksImages.create(version, 0));
        LuksImages.add(disk, slot, "old", "new");
        assertThat(opens(disk, "new")).isTrue();
        check(disk, crashed -> {
            assertThat(opens(crashed, "old")).isTrue();
            boolean listed = Containers.open(crashed).keySlots().inUse().contains(slot);
            assertThat(!listed || opens(crashed, "new"))
                    .as("a listed slot works")
                    .isTrue();
        });
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1, 6", "2, 0"})
    void change(int version, int slot) throws IOException {
        CrashingStorage disk = new CrashingStorage(LuksImages.create(version, slot));
        LuksImages.change(disk, "old", "new");
        assertThat(List.of(opens(disk, "old"), opens(disk, "new"))).containsExactly(false, true);
        check(disk, KeyCrashTest::oldOrNewOpens);
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1, 6", "2, 0"})
    void remove(int version, int slot) throws IOException {
        byte[] image = LuksImages.create(version, slot);
        byte[] withOnlyOld = image.clone();
        LuksImages.add(new MemoryStorage(image), 7, "old", "new");
        CrashingStorage disk = new CrashingStorage(image);
        Containers.open(disk).keySlots().remove(slot);
        check(disk, crashed -> assertThat(opens(crashed, "new")).isTrue());

        // Even with the old metadata put back, the material is gone.
        disk.write(0, ByteBuffer.wrap(withOnlyOld, 0, version == 1 ? 1024 : 32768));
        assertThat(opens(disk, "old")).isFalse();
    }

    /** The backup has "old" in one slot. The container has "new" in another, or in the very same. */
    @ParameterizedTest
    @CsvSource({"1, 0, 0", "1, 0, 7", "1, 7, 0", "1, 7, 6", "1, 6, 6", "2, 0, 0"})
    void restore(int version, int backupSlot, int presentSlot) throws IOException {
        byte[] backup = LuksImages.create(version, backupSlot);
        byte[] image = backup.clone();
        Storage present = new MemoryStorage(image);
        LuksImages.add(present, 3, "old", "between");
        Containers.open(present).keySlots().remove(backupSlot);
        LuksImages.add(present, presentSlot, "between", "new");
        Containers.open(present).keySlots().remove(3);

        CrashingStorage disk = new CrashingStorage(image);
        Containers.open(disk)
                .keySlots()
                .restore(Containers.open(new MemoryStorage(backup)).keySlots());
        assertThat(disk.read(0, backup.length)).isEqualTo(ByteBuffer.wrap(backup));
        check(disk, KeyCrashTest::oldOrNewOpens);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 16_384})
    void changeWithOneLuks2CopyWipedAlsoMendsIt(int wiped) throws IOException {
        byte[] image = LuksImages.create(2, 0);
        Arrays.fill(image, wiped, wiped + 16_384, (byte) 0);
        CrashingStorage disk = new CrashingStorage(image);
        LuksImages.change(disk, "old", "new");
        check(disk, KeyCrashTest::oldOrNewOpens);
        disk.write(16_384 - wiped, ByteBuffer.allocate(16_384));
        assertThat(opens(disk, "new")).isTrue();
    }

    private static void oldOrNewOpens(Storage crashed) throws IOException {
        assertThat(opens(crashed, "old") || opens(crashed, "new")).isTrue();
    }

    private static void check(CrashingStorage disk, CrashingStorage.Inspection inspection) throws IOException {
        assertThat(disk.isSynced()).isTrue();
        assertThat(disk.forEachCrash(inspection)).isGreaterThan(300);
    }
}
