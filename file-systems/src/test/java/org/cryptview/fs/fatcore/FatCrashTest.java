package org.cryptview.fs.fatcore;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.fs.Shell;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A power cut after every write. The integration tests also have Linux read such images. */
@Timeout(120)
@EnabledOnOs(OS.LINUX)
class FatCrashTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "mkfs.fat -F 12 -s 1, 400K, fsck.fat, 1",
        "mkfs.fat -F 32 -s 1, 600K, fsck.fat, 2",
        "mkfs.exfat -c 512 -b 4096, 3M, fsck.exfat, 3"
    })
    void nothingSyncedIsLostAndTheNextOpenMendsTheRest(String mkfs, String size, String fsck, long seed)
            throws IOException {
        Shell.run(folder, "head -c %s /dev/zero | tr '\\0' '\\356' >image; %s image".formatted(size, mkfs));
        int crashes = new FatPowerCuts(
                        Files.readAllBytes(folder.resolve("image")), seed, Integer.getInteger("crash.operations", 200))
                .check((number, crashed, found, mended) -> {
                    if (number % 25 == 0) {
                        Files.write(folder.resolve("image"), mended);
                        Shell.run(folder, fsck + " -n image");
                    }
                });
        assertThat(crashes).isGreaterThan(500);
    }
}
