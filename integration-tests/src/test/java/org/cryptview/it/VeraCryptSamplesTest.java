package org.cryptview.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.TcryptOptions;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.formats.Containers;
import org.cryptview.storage.FileStorage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Volume;
import org.junit.jupiter.api.Test;

/** Volumes that VeraCrypt and TrueCrypt made, from cryptsetup's test suite. scripts/check-tcrypt runs every row. */
class VeraCryptSamplesTest extends ShellTest {
    @Test
    void everyTrueCryptVolumeThroughTheLibrary() throws IOException {
        sh("tar --no-same-owner -xSf '" + samples() + "/tcrypt-images.tar.xz' --strip-components 1");
        List<String[]> rows = Files.readAllLines(samples().resolve("tcrypt-images.tsv")).stream()
                .filter(line -> line.startsWith("tc_"))
                .map(line -> line.split("\t"))
                .toList();
        assertThat(rows).hasSize(52);
        for (String[] row : rows) {
            try (FileStorage image = FileStorage.openReadOnly(folder.resolve(row[0]));
                    Unlocked unlocked = Containers.tcrypt(
                                    image, image, new TcryptOptions().hidden(row[2].contains("hidden")))
                            .unlock(
                                    Secret.adopt(row[1].getBytes(UTF_8)),
                                    OptionalInt.empty(),
                                    KeyStretcher.standard().withWorkLimit(2000));
                    Volume volume = Volume.open(
                            image, unlocked.container().layout(), unlocked.key().secret(), Access.READ_WRITE)) {
                assertThat(unlocked.container().info().cipher()).startsWith(row[3]);
                assertThat(unlocked.container().layout().readOnlyReason())
                        .as(row[0])
                        .isEmpty();
                if (row[0].startsWith("tc_5")) {
                    unlocked.container()
                            .sealedHeader()
                            .orElseThrow()
                            .check(image, new KdfRequest(KeyStretcher.standard()));
                }
                assertThat(HexFormat.of()
                                .formatHex(Hash.SHA256
                                        .newDigest()
                                        .digest(volume.read(0, (int) volume.size())
                                                .array())))
                        .as(row[0])
                        .isEqualTo(row[7]);
            }
        }
    }

    @Test
    void aSpreadOfTheSlowOnesThroughTheCommand() {
        assertThat(
                        sh(
                                "CRYPTVIEW_SAMPLES='" + samples()
                                        + "' \"$ROOT/scripts/check-tcrypt\" '^(sys_vc_1_mbr_part|tck_5|vc_1-sha512-xts-camellia-serpent|vck_1_(nopw|pw72)-sha512|vcpim_1_8)'"))
                .endsWith("6 of 6 match");
    }

    @Test
    void aLoneHeaderComesBackFromItsBackup() {
        sh("""
tar --no-same-owner -xSf '%s/tcrypt-images.tar.xz' --strip-components 1 --wildcards '*tc_3-sha512-xts-aes-hidden'
mv tc_3* c; cp c before; hidden=(--type tcrypt --tcrypt-hidden --extpass 'echo bbbbbbbbbbbb')
cryptview header backup c saved "${hidden[@]}"; noise 512 | put c $(($(stat -c %%s c) - 1536))
cryptview header restore c saved "${hidden[@]}" --force; cmp c before
""".formatted(samples()));
    }

    /** The image has a partition at 1 MiB, and that is all that is encrypted. */
    @Test
    void onePartitionOfASystemDisk() {
        sh("""
tar --no-same-owner -xSf '%1$s/tcrypt-images.tar.xz' --strip-components 1 --wildcards '*mbr_part*'
echo aaaaaaaaaaaa | cryptview decrypt sys_* plain --type tcrypt --tcrypt-system --partition 1 --hash sha256
grep "^sys_vc_1_mbr_part.*$(sum plain)" '%1$s/tcrypt-images.tsv'
""".formatted(samples()));
    }
}
