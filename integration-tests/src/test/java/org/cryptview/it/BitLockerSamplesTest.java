package org.cryptview.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.cryptview.container.Container;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.formats.Containers;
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

    /**
     * The three sums that cover encrypted sectors were made with PyCryptodome 3.11, whose CBC decryption is wrong when
     * it works in place, as dissect.fve has it do. With that fault added, our plaintext gives them; the right sums are
     * those of Linux's dm-crypt for Vista, and of OpenSSL's AES for the other.
     */
    @Test
    void vistaAndEncryptOnWriteReadAsOtherImplementationsReadThem() throws IOException {
        Map<String, String> corrected = Map.of(
                "vista.bin 0 262144", "5c85230f9dd9b6afff26e5576df48c49f924c95b536c05d4175180e63b4e8e73",
                "eow_partial.bin 205455360 131072", "3af83cd32961faab73f97ecf0a6efe9aca329e4326e75edeec2a8ca47f92a72d",
                "eow_partial.bin 274726912 1048576",
                        "f48ca948e4a8abc823d312f9389784daa8259c11b13f0e6e8f4471d32924c27a");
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
            String right = corrected.getOrDefault(row[0] + " " + row[3] + " " + row[4], row[5]);
            assertThat(sh("stat -c %%s %s.open/volume.img; get %1$s.open/volume.img %s %s | tee part | sum"
                            .formatted(row[0], row[3], row[4])))
                    .isEqualTo(row[2] + "\n" + right);
            if (!right.equals(row[5])) {
                assertThat(sumWithTheFault(row[0], row[1], Long.parseLong(row[3])))
                        .isEqualTo(row[5]);
            }
        }
    }

    /** The fault XORs each block with the plaintext before it, where CBC takes the ciphertext. */
    private String sumWithTheFault(String image, String password, long offset) throws IOException {
        ByteBuffer part = ByteBuffer.wrap(Files.readAllBytes(folder.resolve("part")));
        try (FileStorage storage = FileStorage.openReadOnly(folder.resolve(image))) {
            Container container = Containers.open(storage);
            Secret key =
                    container.unlock(Secret.adopt(password.getBytes(UTF_8))).secret();
            SectorCipher whole = SectorCipher.create(container.layout().scheme(), key);
            SectorCipher cbc =
                    SectorCipher.create(SectorScheme.of(CipherSpec.parse("aes-cbc-eboiv"), 512), key.slice(0, 16));
            for (int at = offset == 0 ? 8192 : 0; at < part.limit(); at += 512) {
                long number = (offset + at) / 512;
                ByteBuffer sector = part.slice(at, 512);
                ByteBuffer ciphertext = ByteBuffer.allocate(512);
                whole.encrypt(number, sector, ciphertext);
                cbc.decrypt(number, ciphertext, sector);
                for (int i = 16; i < 512; i++) {
                    sector.put(i, (byte) (sector.get(i) ^ ciphertext.get(i - 16) ^ sector.get(i - 16)));
                }
                cbc.encrypt(number, sector, sector);
                whole.decrypt(number, sector, sector);
            }
        }
        return HexFormat.of().formatHex(Hash.SHA256.newDigest().digest(part.array()));
    }
}
