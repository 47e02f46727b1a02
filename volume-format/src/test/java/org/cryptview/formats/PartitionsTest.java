package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import org.cryptview.disk.Partition;
import org.cryptview.disk.Partitions;
import org.cryptview.error.DamagedException;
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
    void aLongChainIsRefused() {
        ByteBuffer disk = DiskImages.mbr();
        for (int link = 4; link < 300; link++) {
            DiskImages.slot(disk, 16 + link, 0, 0x05, link + 1, 1);
        }
        assertThatThrownBy(() -> read(disk)).hasMessageContaining("the limit of 256");
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '|', textBlock = """
            mbr | start at 0        |   454 | 00       | partition 1 covers the table itself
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
