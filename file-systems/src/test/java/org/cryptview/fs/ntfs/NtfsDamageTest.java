package org.cryptview.fs.ntfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.BYTE_ARRAY;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.cryptview.fs.ReaderFuzzer;
import org.cryptview.fs.SmallImages;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.UnreadableFileException;
import org.cryptview.fs.vfs.Listing;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.MemoryStorage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** NTFS with one field damaged each. The image is that of {@link SmallImages#ntfs}, with clusters of 512 bytes and records of 1024. */
@Timeout(60)
class NtfsDamageTest {
    private static final String NUMBERS =
            IntStream.rangeClosed(1, 9000).mapToObj(number -> number + "\n").collect(joining());

    private final byte[] image = SmallImages.ntfs();
    private final ByteBuffer disk = ByteBuffer.wrap(image).order(LITTLE_ENDIAN);
    private final List<String> warnings = new ArrayList<>();

    NtfsDamageTest() throws IOException {}

    @Test
    void theSoundImageHasEveryKindOfFile() throws IOException {
        try (Vfs files = open()) {
            for (String path : List.of("xpress", "lzx", "packed/numbers", "Folder/Junction/NUMBERS")) {
                assertThat(textOf(files, path)).as(path).isEqualTo(NUMBERS);
            }
            assertThat(List.of(textOf(files, "synced"), textOf(files, "Folder/Relative")))
                    .containsOnly(NUMBERS.substring(0, 3000));
            assertThat(files.readLink(find(files, "Folder/Junction", false))).hasToString("../packed");
            assertThat(find(files, "interix", true)).isEqualTo(find(files, "Twin", true));
            assertThat(files.attribute(find(files, "Twin", true), "user.note"))
                    .get()
                    .asInstanceOf(BYTE_ARRAY)
                    .asString()
                    .isEqualTo("stream\n");
            assertThat(files.attributeNames(find(files, "streams", true))).hasSize(30);
            assertThat(files.attributeNames(find(files, "lzx", true))).isEmpty();
            assertThat(files.nextData(find(files, "sparse", true), 0)).isEqualTo(65_536);
            assertThat(files.lookUp(files.root(), FileName.of("$MFT"))).isEmpty();
        }
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"cloud, only in the cloud", "deduplicated, deduplicated"})
    void contentThatIsElsewhereIsNeitherZerosNorAHole(String path, String cause) throws IOException {
        try (Vfs files = open()) {
            FileId file = find(files, path, true);
            assertThat(List.of(
                            files.nextData(file, 0),
                            files.nextHole(file, 0),
                            files.status(file).sectors()))
                    .containsExactly(0L, 5000L, 10L);
            assertThatThrownBy(() -> textOf(files, path))
                    .isInstanceOf(UnreadableFileException.class)
                    .hasMessageContaining(cause);
        }
    }

    /**
     * A place is "boot", a record's number, an attribute as RECORD:TYPE, its resident value as RECORD:TYPE:value, its runs as
     * RECORD:TYPE:runs, or its first cluster as RECORD:TYPE:cluster. Type 81 stands for the second attribute of type 80.
     */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            boot          | 11  | 0003             | plain          | impossible cluster size
            boot          | 13  | 03               | plain          | impossible cluster size
            boot          | 13  | f0               | plain          | impossible cluster size
            boot          | 40  | 0000             | plain          | impossible count of sectors
            boot          | 48  | ffff             | plain          | puts the MFT outside
            boot          | 64  | 80               | plain          | impossible size for records
            0             | 0   | 42414144         | plain          | record 0 lacks its signature
            0:80          | 8   | 00               | plain          | has the MFT within it
            5             | 22  | 01               | plain          | it has no top folder
            10:80         | 50  | 00               | plain          | up-case table lies outside
            69            | 4   | ff01             | plain          | impossible update sequence
            69            | 6   | 09               | plain          | impossible update sequence
            69            | 510 | 5555             | plain          | written only in part
            69            | 16  | 77               | plain          | not the file that a folder takes it for
            69            | 20  | ff7f             | plain          | lies outside it
            69            | 22  | 00               | plain          | is no file's
            69            | 24  | ffff             | plain          | lies outside it
            69:10         | 0   | 11               | plain          | lacks an attribute of the type 0x10
            69:10         | 4   | 00               | plain          | an attribute that is too short
            69:10:value   | 33  | 04               | plain          | lacks an attribute of the type 0xc0
            69:30:value   | 0   | 40               | plain          | not the file that a folder takes it for
            69:30:value   | 64  | ff               | plain          | lies outside it
            69:80         | 12  | 0040             | plain          | (EFS)
            69:80         | 12  | 02               | plain          | unknown kind of compression
            69:80         | 16  | 01               | plain          | a gap or an overlap
            69:80         | 24  | 7f               | plain          | runs that do not add up
            69:80         | 50  | 01               | plain          | fewer clusters than its size needs
            69:80         | 55  | 80               | plain          | impossible size
            69:80         | 63  | 80               | plain          | impossible size
            69:80:runs    | 0   | 29               | plain          | run of an impossible form
            69:80:runs    | 1   | 00               | plain          | run of an impossible length
            69:80:runs    | 2   | ff7f             | plain          | run outside the file system
            71:80         | 34  | 00               | packed/numbers | unknown kind of compression
            71:80:cluster | 2   | 01               | packed/numbers | cannot be unpacked
            72:c0:value   | 4   | ff               | xpress         | lies outside it
            72:c0:value   | 12  | 01               | xpress         | WIMBoot
            72:c0:value   | 20  | 09               | xpress         | an unknown way
            72:81:cluster | 0   | 00000000         | xpress         | gives a chunk an impossible length
            72:81:cluster | 40  | 1111111111111111 | xpress         | cannot be unpacked
            73:81:cluster | 4   | ffff             | lzx            | cannot be unpacked
            101:c0:value  | 10  | fe               | Folder/Relative | lies outside it
            101:c0:value  | 20  | 0000             | Folder/Relative | without a possible target
            103:10:value  | 33  | 14               | synced         | only in the cloud
            86:20:cluster | 4   | 0000             | streams        | an entry that is too short
            86:20:cluster | 16  | 45               | streams        | lists one that is not its own
            86:20:cluster | 18  | 7f               | streams        | lies outside the MFT
            66:90:value   | 8   | 0003             | packed/numbers | impossible size for its blocks
            66:90:value   | 20  | ffff             | packed/numbers | lies outside it
            66:90:value   | 40  | 0000             | packed/numbers | an entry that is too short
            67:90:value   | 48  | 01               | many/a         | leads to an impossible block
            67:90:value   | 48  | 40               | many/a         | lies outside its attribute
            67:a0:cluster | 0   | 58               | many/a         | lacks its signature
            67:a0:cluster | 16  | 08               | many/a         | at another's address
            """)
    void damageIsNamedAndLeavesOtherFilesReadable(String place, int offset, String bytes, String path, String finding)
            throws IOException {
        disk.put(offsetOf(place) + offset, HexFormat.of().parseHex(bytes));
        assertThatThrownBy(() -> textOf(open(), path))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(finding);
        if (!place.matches("boot|(0|5|10)(:.*)?")) {
            assertThat(textOf(open(), "Twin")).isEqualTo("small\n");
        }
    }

    @Test
    void whatLiesBeyondTheInitialisedSizeReadsAsZeros() throws IOException {
        disk.putLong(offsetOf("69:80") + 56, 4);
        assertThat(textOf(open(), "plain")).isEqualTo("1\n2\n" + "\0".repeat(2996));
    }

    @Test
    void compressedDataBeyondTheInitialisedSizeIsNotUnpacked() throws IOException {
        disk.putLong(offsetOf("71:80") + 56, 8192);
        disk.put(offsetOf("71:80:cluster") + 9000, "x".repeat(9000).getBytes(ISO_8859_1));
        assertThat(textOf(open(), "packed/numbers"))
                .isEqualTo(NUMBERS.substring(0, 8192) + "\0".repeat(NUMBERS.length() - 8192));
    }

    @Test
    void aFolderThatEncryptsNewFilesIsRead() throws IOException {
        disk.put(offsetOf("66:90") + 13, (byte) 0x40);
        assertThat(textOf(open(), "packed/numbers")).isEqualTo(NUMBERS);
    }

    @Test
    void aReparsePointCountsWithoutItsFlag() throws IOException {
        disk.put(offsetOf("72:10:value") + 33, (byte) 0);
        assertThat(textOf(open(), "xpress")).isEqualTo(NUMBERS);
    }

    @ParameterizedTest
    @CsvSource({"67:a0:cluster, 88, lacks its signature", "67:b0:value, 0, marked as free"})
    void aListingFailsAtItsEndIfABlockIsLost(String place, byte value, String finding) throws IOException {
        disk.put(offsetOf(place), value);
        Vfs files = open();
        Listing dots = files.list(find(files, "many", true), 0);
        assertThatThrownBy(() -> files.listAfter(dots)).hasMessageContaining(finding);
    }

    @Test
    void aDirtyVolumeAndAnOpenLogAreWarnedOf() throws IOException {
        int flags = offsetOf("3:70:value") + 10;
        disk.put(flags, (byte) 1);
        open();
        int log = offsetOf("2:80:cluster");
        disk.put(flags, (byte) 0)
                .put(log, "RSTR".getBytes(ISO_8859_1))
                .putInt(log + 16, 4096)
                .putChar(log + 24, '0')
                .putChar(log + 28, (char) 1)
                .putInt(log + '0' + 12, 0);
        open();
        disk.putChar(log + '0' + 14, (char) 2);
        open();
        assertThat(warnings).hasSize(2);
        disk.putChar(log + 28, (char) 2);
        open();
        assertThat(warnings).hasSize(3).allMatch(warning -> warning.contains("not unmounted cleanly"));
    }

    @Test
    void noDamagedByteHangsOrCrashesIt() throws IOException {
        ReaderFuzzer fuzzer = new ReaderFuzzer(image);
        Random random = new Random(1);
        for (int round = 0; round < 150; round++) {
            byte[] changes = new byte[4 * 60];
            random.nextBytes(changes);
            assertThat(fuzzer.isAccepted(changes))
                    .as("the file in the cloud is never readable")
                    .isFalse();
        }
    }

    private int offsetOf(String place) {
        String[] parts = place.split(":");
        if (place.equals("boot")) {
            return 0;
        }
        int at = recordAt(Integer.parseInt(parts[0]));
        if (parts.length == 1) {
            return at;
        }
        int type = Integer.parseInt(parts[1], 16);
        at += disk.getChar(at + 20);
        while (disk.getInt(at) != (type & ~1)) {
            at += disk.getChar(at + 4);
        }
        at += type % 2 * disk.getChar(at + 4);
        int runs = at + disk.getChar(at + 32);
        return switch (parts.length == 2 ? "" : parts[2]) {
            case "value" -> at + disk.getChar(at + 20);
            case "runs" -> runs;
            case "cluster" ->
                512 * (disk.getInt(runs + 1 + (disk.get(runs) & 0xf)) & ((1 << 8 * (disk.get(runs) >> 4)) - 1));
            default -> at;
        };
    }

    /** Each record has its own number. The first is in the MFT, and not in its mirror. */
    private int recordAt(int number) {
        return IntStream.range(0, image.length / 512)
                .map(sector -> sector * 512)
                .filter(at -> disk.getInt(at) == 0x454c_4946 && disk.getInt(at + 44) == number)
                .findFirst()
                .orElseThrow();
    }

    private Vfs open() throws IOException {
        return new Vfs(new NtfsType().openToRead(new MemoryStorage(image), OpenOptions.AS_ROOT, warnings::add));
    }

    private static FileId find(Vfs files, String path, boolean following) throws IOException {
        return files.resolve(files.root(), FilePath.of(path), following).id();
    }

    private static String textOf(Vfs files, String path) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(70_000);
        files.read(find(files, path, true), 0, bytes);
        return ISO_8859_1.decode(bytes.flip()).toString();
    }
}
