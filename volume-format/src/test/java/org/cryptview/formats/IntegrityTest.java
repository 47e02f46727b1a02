package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.cryptview.error.BadSectorException;
import org.cryptview.error.ContainerException;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Integrity;
import org.cryptview.volume.Volume;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Volumes with tags: what is noticed, what is refused, and what a crash leaves. */
class IntegrityTest {
    private static final IntegrityImage SMALL = IntegrityImage.SMALL;
    private static final int SECTOR = 512;
    private static final int TAG = 80;

    /** Of the usual layout: eight sections of 48 units, then the tags of a whole area. */
    private static final int TAGS_AT = 4096 + 8 * 48 * 512;

    private static final int DATA_AT = TAGS_AT + 32_768 * TAG;

    private static List<Integer> failing(byte[] image) throws IOException {
        List<Integer> bad = new ArrayList<>();
        try (Volume volume = SMALL.open(new MemoryStorage(image), Access.READ_ONLY)) {
            for (int sector = 0; sector < SMALL.size() / SECTOR; sector++) {
                ByteBuffer part = ByteBuffer.wrap(new byte[] {7});
                try {
                    volume.read(sector * SECTOR + 9L, part);
                } catch (BadSectorException e) {
                    assertThat(part.get(0)).isEqualTo((byte) 7);
                    bad.add((int) e.offset() / SECTOR);
                }
            }
        }
        return bad;
    }

    @ParameterizedTest
    @ValueSource(ints = {DATA_AT + 5 * SECTOR + 100, TAGS_AT + 5 * TAG + 3, TAGS_AT + 5 * TAG + 70})
    void aFlippedBitInASectorItsMacOrItsIvFailsThereAlone(int at) throws IOException {
        byte[] image = SMALL.format();
        image[at] ^= 4;
        assertThat(failing(image)).containsExactly(5);
        try (Volume volume = SMALL.open(new MemoryStorage(image), Access.READ_WRITE)) {
            assertThatThrownBy(() -> volume.write(5 * SECTOR, ByteBuffer.allocate(1)))
                    .hasMessageStartingWith("sector 5 ");
            volume.write(5 * SECTOR, ByteBuffer.allocate(SECTOR));
        }
        assertThat(failing(image)).isEmpty();
    }

    /** The journal is wiped behind the view's back, which only a second scan could notice. */
    @Test
    void oneScanOfTheJournalServesEveryReaderOfAView() throws IOException {
        byte[] image = SMALL.format();
        Storage view = Integrity.scanningJournalOnce(new MemoryStorage(image));
        Integrity.layout(view, 0, SMALL.scheme());
        Arrays.fill(image, TAGS_AT - SECTOR, TAGS_AT, (byte) 0);
        assertThat(Integrity.hasSoundJournal(view, 0, SMALL.scheme())).isTrue();
        assertThat(Integrity.hasSoundJournal(new MemoryStorage(image), 0, SMALL.scheme()))
                .isFalse();
    }

    @Test
    void swappedSectorsFailWithTheirTags() throws IOException {
        byte[] before = SMALL.format();
        byte[] image = ByteBuffer.wrap(before.clone())
                .put(DATA_AT + 2 * SECTOR, before, DATA_AT + 9 * SECTOR, SECTOR)
                .put(TAGS_AT + 2 * TAG, before, TAGS_AT + 9 * TAG, TAG)
                .put(DATA_AT + 9 * SECTOR, before, DATA_AT + 2 * SECTOR, SECTOR)
                .put(TAGS_AT + 9 * TAG, before, TAGS_AT + 2 * TAG, TAG)
                .array();
        assertThat(failing(image)).containsExactly(2, 9);
    }

    @Test
    void writingTheSameBytesChangesEveryBlock() throws IOException {
        byte[] before = SMALL.format();
        byte[] image = before.clone();
        try (Volume volume = SMALL.open(new MemoryStorage(image), Access.READ_WRITE)) {
            volume.write(0, ByteBuffer.allocate(SMALL.size()));
        }
        assertThat(IntStream.iterate(DATA_AT, at -> at < image.length, at -> at + 16))
                .hasSize(SMALL.size() / 16)
                .noneMatch(at -> Arrays.equals(image, at, at + 16, before, at, at + 16));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
0    | 0   | it has no signature
8    | 9   | of version 9
9    | 2   | its interleave is 2^2
9    | 32  | its interleave is 2^32
10   | 48  | its tags have 48 bytes
12   | 0   | its journal has 0 sections
14   | 1   | larger than the limit of 256 MiB
15   | -1  | its journal has 4278190088 sections
16   | 0   | it provides 0 sectors
23   | -1  | it provides 18374686479671623744 sectors
24   | 9   | with a keyed journal
24   | 10  | with a recalculation under way
24   | 12  | in bitmap mode
24   | 40  | in inline mode
25   | 1   | with the flags 0x108
28   | 3   | its sector size is not
""")
    void oneFieldDamaged(int at, byte value, String message) throws IOException {
        byte[] image = SMALL.format();
        image[at] = value;
        assertThatThrownBy(() -> failing(image))
                .isInstanceOf(ContainerException.class)
                .hasMessageContaining(message);
    }

    @Test
    void anUnknownCommitIdMattersOnlyIfTheJournalHoldsWrites() throws IOException {
        byte[] image = SMALL.format();
        image[4600] ^= 1;
        assertThat(Integrity.hasSoundJournal(new MemoryStorage(image), 0, SMALL.scheme()))
                .isFalse();
        assertThat(failing(image)).isEmpty();
        SMALL.open(new MemoryStorage(image), Access.READ_WRITE).write(0, ByteBuffer.allocate(SECTOR));
        assertThat(failing(image)).isEmpty();
        assertThat(Integrity.hasSoundJournal(new MemoryStorage(image), 0, SMALL.scheme()))
                .isTrue();
        image[4600] ^= 1;
        byte[] before = image.clone();
        assertThat(Integrity.layout(new MemoryStorage(image), 0, SMALL.scheme())
                        .readOnlyReason()
                        .orElseThrow())
                .contains("the latest writes may be missing");
        assertThat(numbers(new MemoryStorage(image), Access.READ_WRITE)).containsOnly(0);
        assertThat(image).isEqualTo(before);
    }

    @Test
    void oneThatIsCutShortIsReadOnly() throws IOException {
        byte[] image = SMALL.format();
        try (Volume volume = SMALL.open(new MemoryStorage(Arrays.copyOf(image, image.length - 1)), Access.READ_WRITE)) {
            assertThat(volume.isWritable()).isFalse();
            assertThat(volume.read(0, (int) volume.size())).isEqualTo(ByteBuffer.allocate(SMALL.size() - 4096));
        }
        assertThatThrownBy(() -> failing(Arrays.copyOf(image, 8192))).hasMessageContaining("it has 0 of its volume's");
    }

    @Test
    void theSizeComesBackFromTheLength() {
        new Random(1)
                .longs(300, 1, 1 << 22)
                .map(units -> units * 4096)
                .forEach(size -> assertThat(Integrity.sizeIn(SMALL.scheme(), Integrity.lengthFor(SMALL.scheme(), size)))
                        .isEqualTo(size));
    }

    /** Each write fills its sectors with its own number, so a sector tells which it is from. It goes round the journal five times. */
    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void afterAnyCrashEachSectorIsOldOrNewAndWhatWasSyncedStays(int sections) throws IOException {
        CrashingStorage disk = new CrashingStorage(SMALL.format(sections));
        Random random = new Random(sections);
        byte[] written = new byte[SMALL.size() / SECTOR];
        NavigableMap<Integer, byte[]> synced = new TreeMap<>(Map.of(0, written.clone()));
        try (Volume volume = SMALL.open(disk, Access.READ_WRITE)) {
            for (byte number = 1; number <= 5 * sections; number++) {
                int first = 10 + random.nextInt(8);
                int count = 1 + random.nextInt(4);
                byte[] bytes = new byte[count * SECTOR];
                Arrays.fill(bytes, number);
                volume.write((long) first * SECTOR, ByteBuffer.wrap(bytes));
                Arrays.fill(written, first, first + count, number);
                assertThat(numbers(copyOf(disk), Access.READ_ONLY))
                        .as("after a kill")
                        .isEqualTo(written);
                if (number % 4 == 0) {
                    volume.sync();
                    synced.put(disk.syncs(), written.clone());
                }
            }
        }
        assertThat(disk.forEachCrash(crashed -> {
                    byte[] found = numbers(copyOf(crashed), Access.READ_ONLY);
                    byte[] least = synced.floorEntry(disk.syncsBeforeTheCrash()).getValue();
                    assertThat(IntStream.range(0, found.length))
                            .allMatch(sector -> found[sector] >= least[sector] && found[sector] <= written[sector]);
                    Storage replayed = copyOf(crashed);
                    assertThat(numbers(replayed, Access.READ_WRITE)).isEqualTo(found);
                    assertThat(numbers(replayed, Access.READ_ONLY)).isEqualTo(found);
                }))
                .isGreaterThan(500);
    }

    @Test
    void aCrashWhileReplayingLosesNothing() throws IOException {
        byte[] image = SMALL.format(3);
        Volume killed = SMALL.open(new MemoryStorage(image), Access.READ_WRITE);
        byte[] ones = new byte[2 * SECTOR];
        Arrays.fill(ones, (byte) 1);
        killed.write(0, ByteBuffer.wrap(ones));
        byte[] torn = image.clone();
        killed.write(SECTOR, ByteBuffer.allocate(SECTOR));
        int changed = Arrays.mismatch(torn, image) / SECTOR * SECTOR;
        System.arraycopy(image, changed, torn, changed, SECTOR);

        CrashingStorage disk = new CrashingStorage(torn);
        byte[] expected = Arrays.copyOf(new byte[] {1, 1}, SMALL.size() / SECTOR);
        assertThat(numbers(disk, Access.READ_WRITE)).isEqualTo(expected);
        assertThat(disk.forEachCrash(crashed ->
                        assertThat(numbers(copyOf(crashed), Access.READ_WRITE)).isEqualTo(expected)))
                .isGreaterThan(100);
    }

    @Test
    void aJournalThatCannotBeEmptiedIsReportedAndKeepsItsWrites(@TempDir Path folder) throws IOException {
        byte[] image = SMALL.format(3);
        Path file = Files.write(folder.resolve("volume"), image);
        FileStorage disk = FileStorage.openWritable(file);
        Volume volume = SMALL.open(disk, Access.READ_WRITE);
        volume.write(0, ByteBuffer.wrap(new byte[] {7}));
        disk.close();

        assertThatThrownBy(volume::close).hasMessageContaining("the integrity journal could not be emptied");
        assertThat(numbers(new MemoryStorage(Files.readAllBytes(file)), Access.READ_WRITE))
                .startsWith(7, 0);
    }

    private static Storage copyOf(Storage disk) throws IOException {
        return new MemoryStorage(disk.read(0, (int) disk.size()).array());
    }

    private static byte[] numbers(Storage disk, Access access) throws IOException {
        try (Volume volume = SMALL.open(disk, access)) {
            ByteBuffer all = volume.read(0, SMALL.size());
            byte[] numbers = new byte[SMALL.size() / SECTOR];
            for (int sector = 0; sector < numbers.length; sector++) {
                numbers[sector] = all.get(sector * SECTOR);
            }
            return numbers;
        }
    }
}
