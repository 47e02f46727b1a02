package org.cryptview.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.Set;
import org.cryptview.container.Container;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.formats.Containers;
import org.cryptview.it.harness.Outcome;
import org.cryptview.storage.FileStorage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Volume;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Volumes that Windows wrote, from the test suites of cryptsetup and dissect.fve. */
class BitLockerSamplesTest extends ShellTest {
    @BeforeEach
    void unpack() {
        sh("tar --no-same-owner -xSf '" + samples() + "/bitlk-images.tar.xz' --strip-components 1");
    }

    /** Through the library, since forty runs of the program would only repeat the next test. */
    @Test
    void everySumMatchesWithEverySecret() throws IOException {
        int matched = 0;
        for (String section : Files.readString(folder.resolve("images.conf")).split("(?m)^\\[")) {
            Properties facts = new Properties();
            facts.load(new StringReader(section));
            if (!facts.getProperty("SHA256SUM", "").isEmpty()) {
                check(folder.resolve(section.substring(0, section.indexOf(']')) + ".img"), facts);
                matched++;
            }
        }
        assertThat(matched).isEqualTo(19);
    }

    private void check(Path image, Properties facts) throws IOException {
        try (FileStorage storage = FileStorage.openReadOnly(image)) {
            Container container = Containers.open(storage);
            assertThat(container.info().details()).containsEntry("uuid", facts.getProperty("GUID"));
            List<VolumeKey> keys =
                    new ArrayList<>(container.unlockWithoutSecret().stream().toList());
            for (String kind : List.of("PW", "RP", "RP2", "SK")) {
                String id = facts.getProperty(kind + "_VMK_GUID", "");
                if (!id.isEmpty()) {
                    keys.add(container.unlock(Secret.adopt(
                            kind.equals("SK")
                                    ? Files.readAllBytes(folder.resolve(id.toUpperCase(Locale.ROOT) + ".BEK"))
                                    : facts.getProperty(kind).getBytes(UTF_8))));
                    assertThat(keys.get(keys.size() - 1).source()).endsWith(id);
                }
            }
            Secret key = container
                    .accept(keys.get(0).secret(), KeyStretcher.standard())
                    .secret();
            assertThat(keys)
                    .allSatisfy(other -> assertThat(other.secret().bytes()).isEqualTo(key.bytes()));
            Volume volume = Volume.open(storage, container.layout(), key, Access.READ_ONLY);
            MessageDigest digest = Hash.SHA256.newDigest();
            for (long at = 0; at < volume.size(); at += 1 << 20) {
                digest.update(volume.read(at, 1 << 20));
            }
            assertThat(HexFormat.of().formatHex(digest.digest()))
                    .as("%s", image)
                    .isEqualTo(facts.getProperty("SHA256SUM"));
        }
    }

    @Test
    void theCommandsTakeEachKindOfSecret() {
        Outcome outcome = succeeds("""
                fact() { sed -n "/^.$1.$/,/^$/s/^$2=//p" images.conf; }
                reads() { test "$(cryptview decrypt "$1.img" - "${@:2}" | sum)" = "$(fact "$1" SHA256SUM)"; }
                fact bitlk-aes-xts-128-unicode PW | LC_ALL=C reads bitlk-aes-xts-128-unicode
                fact bitlk-togo-aes-cbc-128 RP | tr - ' ' | sed 's/$/\\r/' | reads bitlk-togo-aes-cbc-128
                reads bitlk-aes-xts-128-startup-key-win11 -d AA80*.BEK
                reads bitlk-aes-xts-128-clearkey-only
                name=bitlk-aes-cbc-elephant-128
                fact $name PW | cryptview key export $name.img ours.key
                fact $name PW | cryptsetup bitlkDump -q $name.img --dump-volume-key --volume-key-file their.key >&2
                cmp ours.key their.key
                cryptview mount $name.img m --volume-key-file ours.key
                test "$(sum m/volume.img)" = "$(fact $name SHA256SUM)"
                cryptview info bitlk-aes-xts-128-smart-card.img
                """);
        assertThat(outcome.err()).contains("the volume is unprotected");
        assertThat(outcome.out()).contains("smart card").containsPattern("needs +its recovery password \\(ID 1f9da098");
        refused(
                2,
                "needs its recovery password (ID 1f9da098",
                "cryptview key test bitlk-aes-xts-128-smart-card.img <key");
        refused(2, "wrong startup key", "cryptview key test bitlk-aes-xts-128-startup-key.img -d AA80*.BEK");
    }

    @Test
    void volumesWhoseBitmapsAreLostAreRefused() {
        refused(1, "encrypt-on-write", "echo anaconda | cryptview mount bitlk-aes-xts-128-eow.img m");
        refused(1, "encrypt-on-write", "cryptview decrypt bitlk-partially-encrypted-aes-cbc-128.img -");
    }

    @Test
    void vistaAndEncryptOnWriteReadAsOtherImplementationsReadThem() throws IOException {
        List<String[]> rows = Files.readAllLines(samples().resolve("vista-and-eow.tsv")).stream()
                .map(line -> line.split("\t"))
                .filter(row -> row[0].endsWith(".bin"))
                .toList();
        assertThat(rows).hasSize(7);
        Set<String> mounted = new HashSet<>();
        for (String[] row : rows) {
            if (mounted.add(row[0])) {
                assertThat(succeeds("""
                        zcat '%s/%2$s.gz' | dd of=%2$s bs=64K conv=sparse status=none
                        echo '%3$s' | cryptview mount %2$s %2$s.open
                        """.formatted(samples(), row[0], row[1])).err())
                        .contains("opening read-only: the image is cut short");
            }
            assertThat(sh("stat -c %%s %s.open/volume.img; get %1$s.open/volume.img %s %s | sum"
                            .formatted(row[0], row[3], row[4])))
                    .isEqualTo(row[2] + "\n" + row[5]);
        }
    }
}
