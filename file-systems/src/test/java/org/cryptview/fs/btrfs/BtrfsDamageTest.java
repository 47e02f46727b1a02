package org.cryptview.fs.btrfs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.cryptview.fs.DamagedFiles;
import org.cryptview.fs.Seal;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.vfs.Vfs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Btrfs with one field damaged each. */
@Timeout(60)
class BtrfsDamageTest {
    private static final String NUMBERS =
            IntStream.rangeClosed(1, 9000).mapToObj(number -> number + "\n").collect(joining());

    private final BtrfsImage image = new BtrfsImage();

    BtrfsDamageTest() throws IOException {}

    @Test
    void theSoundImageHasEveryKindOfFile() throws IOException {
        for (String path : List.of("numbers", "zlib", "lzo", "zstd")) {
            assertThat(image.files.use(path)).as(path).isEqualTo(NUMBERS);
            assertThat(image.files.use(path.equals("numbers") ? "zlib-inline" : path + "-inline"))
                    .isEqualTo(NUMBERS.substring(0, 1892));
        }
        assertThat(image.files.use("reserved")).isEqualTo("\0".repeat(16_384));
        assertThat(List.of(image.files.use("outer/nested"), image.files.use("snapshot/nested")))
                .containsExactly("file", "");
        try (Vfs files = image.files.open()) {
            assertThat(files.resolve(files.root(), FilePath.of("outer"), false).id())
                    .isNotEqualTo(files.resolve(files.root(), FilePath.of("snapshot"), false)
                            .id());
        }
    }

    /** {@link BtrfsImage#offsetOf} has the places. The checksums are kept right. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            super              | 50  | 02               | numbers      | a copy from another place
            super              | 60  | 02               | numbers      | only its metadata
            super              | 72  | 01               | numbers      | of another generation
            super              | 83  | 7f               | numbers      | no chunk has the address
            super              | 145 | 03               | numbers      | impossible sector size
            super              | 149 | 08               | numbers      | impossible node size
            super              | 161 | 09               | numbers      | too many system chunks
            super              | 189 | 13               | numbers      | the feature zoned
            super              | 191 | 01               | numbers      | the unknown feature 0x1000000
            super              | 196 | 09               | numbers      | the unknown checksum 9
            super              | 199 | 01               | numbers      | wrong level
            super              | 201 | 02               | numbers      | another of the file system's devices, with the ID 1
            super              | 819 | 01               | numbers      | something else among its system chunks
            chunk              | 0   | 0000000000000000 | numbers      | chunk of an impossible length
            chunk              | 0   | 01               | numbers      | not whole sectors
            chunk              | 2   | 7f               | numbers      | chunks that overlap
            chunk              | 24  | 85               | numbers      | RAID5 or RAID6
            chunk              | 24  | 45000000000000000000010000000100001000000100 0200 | numbers | impossible count of copies
            chunk              | 27  | 01               | numbers      | chunk of an unknown type
            chunk              | 44  | 00               | numbers      | impossible count of stripes
            chunk              | 44  | 02               | numbers      | lies outside it
            chunk              | 60  | 01               | numbers      | past the end of its volume
            chunk              | 63  | 80               | numbers      | chunk outside its device
            root               | 160 | 01               | numbers      | of another generation
            root               | 238 | 00               | numbers      | wrong level
            node               | 32  | 00000000         | numbers      | belongs elsewhere
            node               | 49  | ff               | numbers      | belongs elsewhere
            node               | 96  | 00               | numbers      | impossible count of items
            node               | 97  | 10               | numbers      | impossible count of items
            node               | 109 | 00               | numbers      | other keys than its parent says
            node               | 135 | 00               | numbers      | keys out of order
            numbers:1:key      | 8   | 02               | numbers      | is missing
            numbers:1:key      | 17  | 0100             | numbers      | data lies among the keys
            numbers:1:key      | 21  | 10               | numbers      | lies outside it
            numbers:1          | 23  | 80               | numbers      | impossible size
            numbers:1          | 40  | 00               | numbers      | not the file that a directory takes it for
            numbers:1          | 53  | 00               | numbers      | names no type of file
            numbers:24         | 25  | ffff             | numbers      | lies outside it
            numbers:108        | 17  | 01               | numbers      | encrypted
            numbers:108        | 20  | 03               | numbers      | unknown type
            numbers:108        | 21  | 01               | numbers      | not whole sectors
            numbers:108        | 24  | 7f               | numbers      | has no checksum
            numbers:108        | 38  | 10               | numbers      | lies outside its data
            numbers:108        | 46  | 00               | numbers      | impossible length
            scattered:108      | 29  | 0000010000000000 0000000000000000 0000010000000000 | scattered | overlaps the next
            sums               | 0   | 00000000         | numbers      | does not match its checksum
            folder/small:108   | 8   | 07               | folder/small | inline, with an impossible length
            zstd:108           | 10  | 7f               | zstd         | too large for that
            zstd:108           | 10  | 01               | zstd         | unpacks to too little
            zstd:108           | 16  | 07               | zstd         | unknown compression 7
            zstd:108           | 16  | 01               | zstd         | cannot be unpacked
            zstd:108:data      | 0   | 00               | zstd         | cannot be unpacked
            zstd:108:data      | 6   | f8ffff           | zstd         | lies outside it
            lzo:108:data       | 3   | 01               | lzo          | lies outside it
            lzo:108:data       | 6   | 01               | lzo          | lies outside it
            lzo:108:data       | 8   | 0000000000000000 | lzo          | cannot be unpacked
            zlib:108:data      | 0   | 00               | zlib         | cannot be unpacked
            zlib-inline:108    | 9   | 20               | zlib-inline  | inline, with an impossible length
            link:1             | 16  | 00               | link         | link of an impossible length
            link:1             | 16  | 09               | link         | not as long as its size says
            folder:12:key      | 9   | 77               | folder       | not the file that a directory takes it for
            folder:96          | 27  | 00               | folder       | name of an impossible length
            block:84           | 8   | 63               | block/NAME   | neither to a file nor to a subvolume
            block:84           | 6   | 01               | block/NAME   | beyond our limit
            block:84           | 0   | 0001             | block/NAME   | not the file that a directory takes it for
            """)
    void aDamagedFieldIsNamed(String place, int offset, String bytes, String path, String finding) throws IOException {
        image.dropChecksumsOfCompressedFiles();
        int at = image.offsetOf(place);
        String used = path.endsWith("NAME")
                ? path.replace("NAME", new String(image.bytes, at + 30, image.bytes[at + 27], ISO_8859_1))
                : path;
        Seal.change(image.bytes, at + offset, HexFormat.of().parseHex(bytes.replace(" ", "")));
        assertThatThrownBy(() -> image.files.use(used))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(finding);
        if (place.contains(":")) {
            assertThat(image.files.use("outer/nested/file")).isEqualTo("deep\n");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "super, 300, numbers",
        "node, 4000, numbers",
        "numbers:1:leaf, 2000, numbers",
        "numbers:108:data, 43000, numbers",
        "zstd:108:data, 99, zstd"
    })
    void aFlippedBitIsAnError(String place, int offset, String path) throws IOException {
        image.bytes[image.offsetOf(place) + offset] ^= 1;
        assertThatThrownBy(() -> image.files.use(path))
                .isInstanceOf(CorruptionException.class)
                .hasMessageContaining("does not match its checksum");
    }

    @Test
    void aListingGoesOnPastADamagedLeafAndThenFails() throws IOException {
        image.bytes[image.offsetOf("leaf:96:leaf") + 2000] ^= 1;
        List<String> names = new ArrayList<>();
        try (Vfs files = image.files.open()) {
            FileId folder =
                    files.resolve(files.root(), FilePath.of("leaf"), false).id();
            assertThatThrownBy(() -> DamagedFiles.list(files, folder, names)).isInstanceOf(CorruptionException.class);
        }
        assertThat(names).contains("a long name 150").doesNotContain("first");
    }

    @Test
    void noDamagedByteHangsOrCrashesIt() throws IOException {
        DamagedFiles.fuzzALittle(BtrfsImage.withUncheckedCompression());
    }
}
