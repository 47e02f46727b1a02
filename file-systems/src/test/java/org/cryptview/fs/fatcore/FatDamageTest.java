package org.cryptview.fs.fatcore;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.ReaderFuzzer;
import org.cryptview.fs.SmallImages;
import org.cryptview.fs.exfat.ExFatType;
import org.cryptview.fs.fat.FatType;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** FAT and exFAT with one field damaged each. The images are those of {@link SmallImages}. */
@Timeout(60)
@EnabledOnOs(OS.LINUX)
class FatDamageTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            11   | 0001     | its cluster size is not valid
            13   | 03       | its cluster size is not valid
            14   | 0000     | it has no allocation table
            16   | 00       | it has no allocation table
            17   | 0000     | it has no top folder
            19   | 0200     | it has no room for data
            1594 | 0000     | leads to the number 0
            1594 | ff0f     | leads to the number 4095
            515  | 0240     | runs in a circle
            1626 | 0100     | leads to the number 1
            1628 | 00100000 | fewer clusters than its size needs
            518  | 03       | runs in a circle
            518  | 00       | leads to the number 0
            """)
    void damageToFatIsNamed(int offset, String bytes, String finding) throws IOException {
        byte[] image = SmallImages.fat(folder);
        ByteBuffer.wrap(image).put(offset, HexFormat.of().parseHex(bytes));

        assertThatThrownBy(() -> readAll(image))
                .isInstanceOf(CorruptionException.class)
                .hasMessageContaining(finding);
    }

    /** An offset counts from the boot sector, from the top folder, or from the set of "Folder" or "FILE", whose checksum is then put right. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            boot   | 108 | 08       | its cluster size is not valid
            boot   | 109 | 11       | its cluster size is not valid
            boot   | 105 | 02       | only version 1 is known
            boot   | 110 | 00       | it has no allocation table
            boot   | 80  | 01000000 | it has no allocation table
            boot   | 84  | 01000000 | table is too small
            boot   | 92  | 00000000 | table is too small
            boot   | 88  | 19000000 | it has no room for data
            boot   | 72  | 00010000 | go on past its end
            boot   | 96  | 09       | does not match its checksum
            top    | 32  | 01       | it has no allocation bitmap
            top    | 52  | 00000000 | leads to the number 0
            top    | 56  | 0100     | bitmap is too small
            top    | 64  | 02       | it has no up-case table
            top    | 68  | 0000     | up-case table does not match
            top    | 88  | 000003   | impossible length
            top    | 0   | 87       | unknown type 0x87
            top    | 200 | 55aa     | does not match its checksum
            top    | 256 | 41       | lacks some of its entries
            FILE   | 32  | c1       | has no name
            FILE   | 35  | 00       | has no name
            FILE   | 35  | 20       | has no name
            FILE   | 40  | ffff     | impossible size
            FILE   | 63  | 80       | impossible size
            FILE   | 52  | 01       | leads to the number 1
            FILE   | 59  | 01       | leads to the number
            FILE   | 33  | 01       | leads to the number 0
            Folder | 59  | 10       | has more than 1048576 entries
            """)
    void damageToExFatIsNamed(String base, int offset, String bytes, String finding) throws IOException {
        byte[] image = SmallImages.exFat(folder);
        int start =
                base.equals("boot") ? 0 : topOf(image) + (base.equals("FILE") ? 192 : base.equals("Folder") ? 96 : 0);
        ByteBuffer.wrap(image).put(start + offset, HexFormat.of().parseHex(bytes));
        if (start > topOf(image) && !base.equals("boot")) {
            correctChecksum(image, start);
        }
        assertThatThrownBy(() -> readAll(image)).isInstanceOf(IOException.class).hasMessageContaining(finding);
    }

    @Test
    void aDamagedSetLeavesTheOthersInItsFolderReadable() throws IOException {
        byte[] image = SmallImages.exFat(folder);
        image[topOf(image) + 200]++;
        try (Vfs files = reader(image)) {
            assertThat(textOf(files, "Folder/A longer name")).isEqualTo("text");
            assertThatThrownBy(() -> textOf(files, "FILE")).hasMessageContaining("checksum");
        }
    }

    /** Its length alone would have the circle followed a million times. */
    @Test
    @Timeout(10)
    void aLongCircleEndsAtOnce() throws IOException {
        byte[] image = SmallImages.exFat(folder);
        ByteBuffer disk = ByteBuffer.wrap(image).order(LITTLE_ENDIAN);
        IntStream.range(1000, 6000)
                .forEach(cluster ->
                        disk.putInt(512 * disk.getInt(80) + 4 * cluster, cluster == 5999 ? 1000 : cluster + 1));
        int set = topOf(image) + 192;
        disk.put(set + 33, (byte) 1).putInt(set + 52, 1000).putLong(set + 56, 1L << 60);
        correctChecksum(image, set);
        assertThatThrownBy(() -> readAll(image)).hasMessageContaining("runs in a circle");
    }

    @Test
    void aFolderBeyondOurLimitIsNoDamage() throws IOException {
        byte[] image = SmallImages.exFat(folder);
        image[topOf(image) + 96 + 59] = 4;
        correctChecksum(image, topOf(image) + 96);
        try (Vfs files = FatPowerCuts.open(new MemoryStorage(image))) {
            assertThatThrownBy(() -> textOf(files, "Folder/A longer name")).isInstanceOf(UnsupportedException.class);
            files.unlink(files.root(), FileName.of("FILE"));
        }
        assertThat(new ExFatType().state(new MemoryStorage(image)).needsCheck()).isFalse();
    }

    @Test
    void aWriteThatFailsLeavesADeletedFilesClustersToTheNextCheck() throws IOException {
        byte[] image = SmallImages.fat(folder);
        Storage failing = new ForwardingStorage(new MemoryStorage(image)) {
            @Override
            public void write(long position, ByteBuffer source) throws IOException {
                if (position >= 2048 + 5 * 512) {
                    throw new IOException("the disk is full");
                }
                super.write(position, source);
            }
        };
        try (Vfs files = FatPowerCuts.open(failing)) {
            FileId open = files.resolve(files.root(), FilePath.of("FILE"), true).id();
            files.unlink(files.root(), FileName.of("FILE"));
            assertThatThrownBy(() -> files.write(open, 1500, ByteBuffer.allocate(5000)))
                    .hasMessageContaining("full");
        }
        FatPowerCuts.open(new MemoryStorage(image)).close();
        assertThat(new StrictCheck(image).untidy).isEmpty();
    }

    @Test
    void whatLiesBeyondTheValidLengthReadsAsZerosAlsoAfterAWriteBehindIt() throws IOException {
        byte[] image = SmallImages.exFat(folder);
        ByteBuffer.wrap(image).order(LITTLE_ENDIAN).putLong(topOf(image) + 192 + 40, 3);
        correctChecksum(image, topOf(image) + 192);
        try (Vfs files = FatPowerCuts.open(new MemoryStorage(image))) {
            assertThat(textOf(files, "FILE")).isEqualTo("aaa" + "\0".repeat(1497));
            files.write(files.resolve(files.root(), FilePath.of("FILE"), true).id(), 1499, UTF_8.encode("b"));
        }
        assertThat(new StrictCheck(image).files.get("/FILE")).asString().isEqualTo("aaa" + "\0".repeat(1496) + "b");
    }

    /** None of these can come of our own crash. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1626 | 0600     | two files share a cluster
            1626 | 0200     | two files share a cluster
            1628 | 00000000 | an empty file has a cluster
            1628 | 00100000 | fewer clusters than its size needs
            1664 | 41       | entries after its end
            2048 | 00       | lost its first entries
            """)
    void aDirtyVolumeWithOtherDamageIsNotWrittenTo(int offset, String bytes, String finding) throws IOException {
        byte[] image = SmallImages.named("fat", folder);
        ByteBuffer.wrap(image).put(offset, HexFormat.of().parseHex(bytes));
        byte[] before = image.clone();
        assertThatThrownBy(() -> FatPowerCuts.open(new MemoryStorage(image)))
                .isInstanceOf(CorruptionException.class)
                .hasMessageContaining(finding);
        assertThat(image).isEqualTo(before);
    }

    @Test
    void damageThatIsMetStopsTheWritingAndLeavesTheVolumeDirty() throws IOException {
        byte[] image = SmallImages.fat(folder);
        image[518] = 3;
        try (Vfs files = FatPowerCuts.open(new MemoryStorage(image))) {
            assertThatThrownBy(() -> files.unlink(files.root(), FileName.of("file")))
                    .hasMessageContaining("circle");
            assertThatThrownBy(() -> files.touch(files.root())).hasMessageContaining("Read-only");
        }
        assertThat(new FatType().state(new MemoryStorage(image)).needsCheck()).isTrue();
    }

    /** The container has cluster 4, of "FILE", and 7, which is free. Cluster 9 has no file. */
    @Test
    void clustersThatTheContainerKeepsAreNeitherFreedNorTaken() throws IOException {
        byte[] image = SmallImages.named("fat", folder);
        List.of(512, 1024)
                .forEach(table -> ByteBuffer.wrap(image).put(table + 13, new byte[] {(byte) 0xf0, (byte) 0xff}));
        Storage volume = new ForwardingStorage(new MemoryStorage(image)) {
            @Override
            public List<Run> reservedRanges() {
                return List.of(new Run(2048 + 2 * 512, 512), new Run(2048 + 5 * 512, 100));
            }
        };
        List<String> warnings = new ArrayList<>();
        try (Vfs files = new Vfs(new FatType().openToWrite(volume, OpenOptions.AS_ROOT, warnings::add))) {
            assertThatThrownBy(() -> files.unlink(files.root(), FileName.of("FILE")))
                    .hasMessageContaining("not permitted");
            files.write(
                    files.create(files.root(), FileName.of("new"), NewFile.of(0x81a4, 0, 0))
                            .id(),
                    0,
                    UTF_8.encode("x".repeat(2000)));
        }
        assertThat(warnings).singleElement().asString().contains("left 1 cluster that no file has");
        assertThat(Arrays.copyOfRange(image, 2048 + 5 * 512, 2048 + 6 * 512)).containsOnly(0);
        assertThat(new StrictCheck(image).untidy).containsExactly("cluster 9 is lost");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fat", "exfat"})
    void noDamagedByteHangsOrCrashesIt(String name) throws IOException {
        ReaderFuzzer fuzzer = new ReaderFuzzer(SmallImages.named(name, folder));
        Random random = new Random(1);
        long refused = IntStream.range(0, 1000)
                .filter(round -> !fuzzer.isAccepted(
                        ByteBuffer.allocate(8).putLong(random.nextLong()).array()))
                .count();
        assertThat(refused).isBetween(20L, 999L);
    }

    private static int topOf(byte[] image) {
        ByteBuffer boot = ByteBuffer.wrap(image).order(LITTLE_ENDIAN);
        return 512 * (boot.getInt(88) + boot.getInt(96) - 2);
    }

    static void correctChecksum(byte[] image, int set) {
        int sum = 0;
        for (int at = 0; at < 96; at++) {
            sum = at / 2 == 1 ? sum : ((sum << 15 | sum >> 1) + (image[set + at] & 0xff)) & 0xffff;
        }
        ByteBuffer.wrap(image).order(LITTLE_ENDIAN).putChar(set + 2, (char) sum);
    }

    private static Vfs reader(byte[] image) throws IOException {
        Storage volume = new MemoryStorage(image);
        return new Vfs(((ReadableType) FileSystemTypes.in(volume).orElseThrow())
                .openToRead(volume, OpenOptions.AS_ROOT, warning -> {}));
    }

    private static void readAll(byte[] image) throws IOException {
        try (Vfs files = reader(image)) {
            textOf(files, "Folder/A longer name");
            textOf(files, "FILE");
            files.listAfter(files.list(files.root(), 0));
        }
    }

    private static String textOf(Vfs files, String path) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(5000);
        files.read(files.resolve(files.root(), FilePath.of(path), true).id(), 0, bytes);
        return UTF_8.decode(bytes.flip()).toString();
    }
}
