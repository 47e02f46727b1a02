package org.cryptview.fs.xfs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.cryptview.fs.DamagedFiles;
import org.cryptview.fs.Seal;
import org.cryptview.fs.SmallImages;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.vfs.Listing;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.MemoryStorage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** XFS with one field damaged each. Its blocks have 1 KiB, and those of its directories 4. */
@Timeout(60)
class XfsDamageTest {
    private static final int CORE = 176;

    private final byte[] image = SmallImages.stored("small.xfs");
    private final DamagedFiles files = new DamagedFiles(image);
    private final XfsVolume volume =
            new XfsVolume(new MemoryStorage(image), XfsSuperblock.read(new MemoryStorage(image)));

    XfsDamageTest() throws IOException {}

    @ParameterizedTest
    @ValueSource(strings = {"small.xfs", "small4.xfs"})
    void theSoundImagesHaveEveryKindOfFile(String name) throws IOException {
        DamagedFiles sound = new DamagedFiles(SmallImages.stored(name));
        assertThat(sound.use("numbers")).hasSize(43_893).endsWith("\n9000\n");
        assertThat(sound.use("scattered").replace("\0", "").lines()).hasSize(40).endsWith("40");
        assertThat(sound.use("long-link")).isEqualTo("long/".repeat(180));
        assertThat(sound.use("leaf").split("a long name ", -1)).hasSize(151);
        assertThat(sound.use("reserved")).isEqualTo("\0".repeat(16_384));
        DamagedFiles.fuzzALittle(sound.image());
    }

    /** {@link #offsetOf} has the places. The checksums are kept right. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            super               | 6   | 03       | numbers      | impossible block size
            super               | 8   | 01       | numbers      | counts of blocks and groups that disagree
            super               | 56  | 01       | numbers      | lies outside its group
            super               | 84  | 01       | numbers      | impossible size for groups
            super               | 100 | f4       | numbers      | ascii-ci
            super               | 101 | a6       | numbers      | this is version 6
            super               | 102 | 03       | numbers      | impossible sector size
            super               | 104 | 04       | numbers      | impossible inode size
            super               | 126 | 01       | numbers      | mkfs has not finished
            super               | 192 | 07       | numbers      | impossible size for the blocks of directories
            super               | 216 | 01       | numbers      | the unknown feature 0x1000000
            super               | 219 | 1b       | numbers      | needsrepair
            numbers             | 0   | 00       | numbers      | lacks its signature
            numbers             | 2   | 0000     | numbers      | is free
            numbers             | 4   | 02       | numbers      | lacks its signature
            numbers             | 5   | 01       | numbers      | fork of the wrong format
            numbers             | 19  | 00       | numbers      | not the file that a directory takes it for
            numbers             | 56  | 80       | numbers      | impossible size
            numbers             | 77  | 01       | numbers      | more extents than fit
            numbers             | 82  | ff       | numbers      | lies outside it
            numbers             | 91  | 01       | numbers      | real-time device
            numbers             | 152 | 01       | numbers      | belongs elsewhere
            numbers             | 160 | 00000000 | numbers      | belongs elsewhere
            numbers:fork        | 8   | 7f       | numbers      | lies outside its group
            numbers:fork        | 15  | 00       | numbers      | overlap, or are empty
            scattered:fork      | 1   | 00       | scattered    | impossible height
            scattered:fork      | 1   | 02       | scattered    | not what its parent says
            scattered:fork      | 3   | 77       | scattered    | impossible count of extents
            scattered:fork      | 11  | 01       | scattered    | not what its parent says
            scattered:tree      | 0   | 00       | scattered    | lacks its signature
            scattered:tree      | 6   | 01       | scattered    | lies outside it
            scattered:tree      | 24  | 01       | scattered    | belongs elsewhere
            scattered:tree      | 56  | 01       | scattered    | belongs elsewhere
            scattered:tree      | 92  | 00000000 | scattered    | overlap, or are empty
            folder              | 62  | 7f       | folder       | lies outside it
            folder:fork         | 0   | 01       | folder       | do not fill its size
            folder:fork         | 5   | 01       | folder       | not the file that a directory takes it for
            folder:fork         | 6   | 00       | folder       | empty name
            block               | 63  | 01       | block        | directory of an impossible size
            block:0             | 3   | 00       | block        | lacks its signature
            block:0             | 72  | 09       | block        | entry of the wrong length
            block:0             | 4088 | 01      | block/1-name | index that is larger than it
            leaf:fork           | 6   | 02       | leaf         | overlap, or are empty
            block:fork          | 6   | 02       | block        | hole where a block must be
            leaf                | 62  | 70       | leaf         | lacks its last block
            leaf:33554432       | 8   | 00       | leaf/first   | lacks its signature
            leaf:33554432       | 56  | 7f       | leaf/first   | lies outside it
            leaf:0              | 119 | 01       | leaf/first   | no entry where its index says
            link                | 63  | 00       | link         | link of an impossible length
            link                | 63  | 09       | link         | not as long as its size says
            long-link:0         | 0   | 00       | long-link    | lacks its signature
            long-link:0         | 11  | 01       | long-link    | another part than it should
            folder/small:others | 2   | 01       | folder/small | do not fill their size
            folder/small:others | 4   | ff       | folder/small | lies outside it
            numbers:a0          | 8   | 3ebe     | numbers      | a node that leads to no leaf
            numbers:a0          | 84  | ffff     | numbers      | lies outside it
            numbers:a1          | 7   | 01       | numbers      | another part than it should
            """)
    void aDamagedFieldIsNamed(String place, int offset, String bytes, String path, String finding) throws IOException {
        Seal.change(image, offsetOf(place) + offset, HexFormat.of().parseHex(bytes));
        assertThatThrownBy(() -> files.use(path))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(finding);
        if (!place.equals("super")) {
            assertThat(files.use("reserved")).hasSize(16_384);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "super, numbers",
        "numbers, numbers",
        "scattered:tree, scattered",
        "block:0, block",
        "leaf:33554432, leaf/first",
        "long-link:0, long-link",
        "numbers:a0, numbers",
        "numbers:a1, numbers"
    })
    void aFlippedBitInTheMetadataIsAnError(String place, String path) throws IOException {
        image[offsetOf(place) + 500] ^= 1;
        assertThatThrownBy(() -> files.use(path))
                .isInstanceOf(CorruptionException.class)
                .hasMessageContaining("does not match its checksum");
    }

    @Test
    void aListingGoesOnPastADamagedBlockAndThenFails() throws IOException {
        image[offsetOf("leaf:0") + 500] ^= 1;
        List<String> names = new ArrayList<>();
        try (Vfs open = files.open()) {
            FileId folder =
                    open.resolve(open.root(), FilePath.of("leaf"), false).id();
            assertThatThrownBy(() -> DamagedFiles.list(open, folder, names)).isInstanceOf(CorruptionException.class);
        }
        assertThat(names).contains("a long name 150").doesNotContain("first");
        assertThat(files.use("leaf/a long name 150")).isEmpty();
    }

    @Test
    void aListingRemembersDamageWhateverOthersDo() throws IOException {
        int damaged = offsetOf("leaf:0") + 500;
        image[damaged] ^= 1;
        try (Vfs open = files.open()) {
            FileId folder =
                    open.resolve(open.root(), FilePath.of("leaf"), false).id();
            Listing first = open.list(folder, 0);
            image[damaged] ^= 1;
            DamagedFiles.list(open, folder, new ArrayList<>());
            assertThatThrownBy(() -> {
                        for (Listing rest = first; !rest.entries().isEmpty(); ) {
                            rest = open.listAfter(rest);
                        }
                    })
                    .hasMessageContaining("could not be read while it was listed");
        }
    }

    /**
     * A place is "super", or the path of an inode. After that, ":fork" and ":others" are its two forks, ":tree" the first leaf of its extent tree,
     * ":N" the block N of its data, and ":aN" that of its attributes.
     */
    private int offsetOf(String place) throws IOException {
        if (place.equals("super")) {
            return 0;
        }
        String[] parts = (place + ":").split(":", -1);
        XfsInode inode = volume.inode(files.numberOf(parts[0]));
        int at = (int) (volume.bytesOf(inode.number >> 1, 1).start() + inode.number % 2 * 512);
        DiskFields fork = inode.dataFork().area();
        return switch (parts[1]) {
            case "" -> at;
            case "fork" -> at + CORE;
            case "others" -> at + CORE + fork.length();
            case "tree" ->
                (int) volume.bytesOf(fork.i64(4 + (fork.length() - 4) / 16 * 8), 1)
                        .start();
            default ->
                (int) (parts[1].startsWith("a") ? inode.attributeFork().orElseThrow() : inode.dataFork())
                        .piecesOf(Long.parseLong(parts[1].replace("a", "")), 1)
                        .get(0)
                        .start();
        };
    }
}
