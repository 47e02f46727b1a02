package org.cryptview.formats;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import org.cryptview.disk.Partition;
import org.cryptview.disk.Partitions;
import org.cryptview.error.DamagedException;
import org.cryptview.route.Disk;
import org.cryptview.storage.MemoryStorage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartitionsTest {
    private static List<Partition> read(ByteBuffer disk) throws IOException {
        return Partitions.of(new MemoryStorage(disk.array()), OptionalInt.empty(), Containers::recognises);
    }

    @Test
    void numbersAreThoseOfLinux() throws IOException {
        assertThat(read(DiskImages.mbr()))
                .containsExactly(
                        new Partition(1, 4096, 4096), new Partition(5, 8704, 1536), new Partition(6, 11_264, 50_176));
        assertThat(read(DiskImages.gpt()))
                .containsExactly(new Partition(1, 20_480, 30_720), new Partition(3, 51_200, 980_480));
    }

    @Test
    void aTableTellsItsSectorSize() throws IOException {
        assertThat(sectorSize(DiskImages.gpt().array())).hasValue(512);
        assertThat(sectorSize(DiskImages.mbr().array())).hasValue(512);
        ByteBuffer large = DiskImages.mbr().put(446, new byte[64]);
        DiskImages.slot(large, 0, 0, 0x83, 8, DiskImages.SIZE / 4096 - 8);
        assertThat(sectorSize(large.array())).hasValue(4096);
        assertThat(sectorSize(new byte[DiskImages.SIZE])).isEmpty();
    }

    private static OptionalInt sectorSize(byte[] disk) throws IOException {
        return Partitions.sectorSize(new MemoryStorage(disk), OptionalInt.empty(), Containers::recognises);
    }

    @Test
    void aHybridIsoHasAPartitionThatHoldsOthers() throws IOException {
        ByteBuffer mbr = DiskImages.mbr().putInt(454, 0).putInt(458, 1016);
        assertThat(read(mbr)).hasSize(3).startsWith(new Partition(1, 0, 520_192));
        for (long first : List.of(0, 64)) {
            ByteBuffer gpt = DiskImages.withChecksums(
                    DiskImages.gpt().putLong(1056, first).putLong(1064, 2014));
            assertThatThrownBy(() -> read(gpt)).isInstanceOf(DamagedException.class);
            assertThat(read(gpt.put(32_769, "CD001".getBytes(US_ASCII)))).hasSize(2);
        }
    }

    /** Each case zeroes a range of a disk with both copies, and then writes some bytes. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            sector 0 lost         |   0 |   512 |    0 | 00               | 2
            sector 0 garbled      |   0 |   512 |    0 | 6f6f7073         | 2
            first copy lost       | 512 |  1536 |  512 | 00               | 2
            both sectors lost     |   0 |  1024 |    0 | 00               | 2
            all of the start lost |   0 | 20480 |    0 | 00               | 2
            a container now       |   0 |   512 |    0 | 4c554b53babe0001 | 0
            a file system now     |   0 |   512 |    0 | 58465342         | 0
            an unknown one now    |   0 | 20480 | 1024 | 1020f5f2         | 0
            an empty MBR now      |   0 |   512 |  510 | 55aa             | 0
            a plain MBR now       |   0 |     0 |  450 | 83               | 1
            """)
    void aGptOutlivesDamageButNotItsSuccessor(String name, int from, int to, int at, String hex, int count)
            throws IOException {
        ByteBuffer disk = withLastCopy()
                .put(from, new byte[to - from])
                .put(at, HexFormat.of().parseHex(hex));
        assertThat(read(disk)).hasSize(count);
    }

    @Test
    void theLastCopyIsFoundOnALargerDisk() throws IOException {
        byte[] larger = Arrays.copyOf(withLastCopy().putLong(512, 0).array(), 2 * DiskImages.SIZE);
        assertThat(read(ByteBuffer.wrap(larger))).isEqualTo(read(DiskImages.gpt()));
    }

    @Test
    void aGptWithoutItsMbrDoesNotOverruleTheUser() throws IOException {
        Disk disk = new Disk(
                "disk", new MemoryStorage(withLastCopy().put(0, new byte[512]).array()));
        assertThat(disk.undivided().size()).isEqualTo(DiskImages.SIZE);
        assertThat(disk.from(4096).size()).isEqualTo(DiskImages.SIZE - 4096);
        assertThat(disk.from(20_480).size()).isEqualTo(30_720);
    }

    private static ByteBuffer withLastCopy() {
        ByteBuffer disk = DiskImages.gpt();
        int last = DiskImages.SIZE - 512;
        disk.put(last - 512, disk.array(), 1024, 512).put(last, disk.array(), 512, 512);
        disk.putLong(last + 24, 2047).putLong(last + 72, 2046).putInt(last + 16, 0);
        return disk.putInt(last + 16, BitLockerImage.crc(disk.array(), last, 92));
    }

    @Test
    void aLongChainIsRefused() {
        ByteBuffer disk = DiskImages.mbr();
        for (int link = 4; link < 300; link++) {
            DiskImages.slot(disk, 16 + link, 0, 0x05, link + 1, 1);
        }
        assertThatThrownBy(() -> read(disk)).hasMessageContaining("the limit of 256");
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '|', textBlock = """
            mbr | extended at 0     |   470 | 00       | partition 2 covers the table itself
            mbr | at 0, half over   |   454 | 0000000012 | partitions 1 and 5 overlap
            mbr | too long          |   458 | 0b       | partitions 1 and 5 overlap
            mbr | link to itself    |  8662 | 00       | chain of logical partitions loops
            mbr | logical on a link |  8646 | 00       | covers its own table
            mbr | logical too long  | 10698 | ffffffff | leaves the extended one
            gpt | signature         |   512 | 00       | neither copy
            gpt | header size       |   524 | ffff     | neither copy
            gpt | table's place     |   584 | ffffffff | neither copy
            gpt | number of entries |   592 | ffffffff | the limit of 1 MiB
            gpt | size of entries   |   596 | 08       | entries have 8 bytes
            gpt | start in table    |  1056 | 03       | partition 1 lies outside
            gpt | end before start  |  1064 | 01       | partition 1 lies outside
            gpt | end past the disk |  1327 | 7f       | partition 3 lies outside
            gpt | overlap           |  1064 | 64       | partitions 1 and 3 overlap
            """)
    void oneDamagedFieldIsNamed(String table, String field, int offset, String hex, String message) {
        ByteBuffer disk = (table.equals("mbr") ? DiskImages.mbr() : DiskImages.gpt())
                .put(offset, HexFormat.of().parseHex(hex));
        assertThatThrownBy(() -> read(table.equals("mbr") ? disk : DiskImages.withChecksums(disk)))
                .isInstanceOf(DamagedException.class)
                .hasMessageContaining(message);
    }
}
