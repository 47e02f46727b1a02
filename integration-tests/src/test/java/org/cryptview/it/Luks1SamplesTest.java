package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Containers from cryptsetup's own test suite. */
@LittleCryptography
class Luks1SamplesTest extends ShellTest {
    @Test
    void readThroughAMountAsLinuxReadsThem() throws IOException {
        List<String[]> rows = Files.readAllLines(samples().resolve("luks1-images.tsv")).stream()
                .filter(line -> line.startsWith("luks1_"))
                .map(line -> line.split("\t"))
                .toList();
        assertThat(rows).hasSize(12);
        sh("tar -xSf '" + samples() + "/luks1-images.tar.xz' --strip-components 1");
        for (String[] row : rows) {
            assertThat(sh("cryptview mount -r -d keyfile1 " + row[0] + " m; sum m/volume.img; umount m"))
                    .as(row[0])
                    .isEqualTo(row[3]);
        }
    }
}
