package org.cryptview.formats;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.cryptview.error.UnsupportedException;
import org.cryptview.route.Disk;
import org.cryptview.storage.MemoryStorage;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Only a member that has all the data, and a container there, is offered for reading. */
class RaidTest {
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            a mirror      |  72 | 01               | --read-only --start 73728
            RAID5         |  72 | 05               | in /dev/md
            being rebuilt |   8 | 02               | in /dev/md
            a spare       | 256 | ffff             | in /dev/md
            no such disk  | 160 | ffffffff         | in /dev/md
            no container  | 128 | 81               | in /dev/md
            data far away | 128 | ffffffffffffff7f | in /dev/md
            data before 0 | 135 | 80               | in /dev/md
            """)
    void aMemberInAPartition(String name, int offset, String hex, String hint) throws IOException {
        ByteBuffer image = ByteBuffer.allocate(1 << 20).order(LITTLE_ENDIAN).put(73_728, LuksImages.create(2, 0));
        DiskImages.slot(image, 0, 0, 0xfd, 16, 2000);
        image.slice(12_288, 4096)
                .order(LITTLE_ENDIAN)
                .putInt(0, 0xa92b4efc)
                .putInt(4, 1)
                .putInt(72, 1)
                .putLong(128, 128)
                .putLong(144, 8)
                .put(offset, HexFormat.of().parseHex(hex));
        Disk disk = new Disk("disk", new MemoryStorage(image.array()));
        assertThatThrownBy(disk::container).hasMessageContaining("array with metadata 1.2");
        assertThatThrownBy(() -> disk.checkRaid(disk.named("1")))
                .isInstanceOfSatisfying(
                        UnsupportedException.class,
                        error -> assertThat(error.hint().orElseThrow()).endsWith(hint));
    }
}
