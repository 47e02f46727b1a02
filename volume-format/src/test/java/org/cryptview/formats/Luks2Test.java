package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.cryptview.container.Container;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.LuksOptions;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.Argon2;
import org.cryptview.error.NotEnoughMemoryException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Layout;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The choice between header copies, and one damaged field at a time. */
class Luks2Test {
    @ParameterizedTest(name = "{1}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ^\\{                    | [                                  | its JSON is malformed
            \\}$                    | }}                                 | its JSON is malformed
            "config"                | "other"                            | config is missing
            "12288"                 | "4096"                             | config.json_size does not match
            "229376"                | "229377"                           | keyslots_size is not a multiple of 4096
            "229376"                | "268435456"                        | the limit of 128 MiB
            "keyslots":\\{"0"       | "keyslots":{"32"                   | keyslots.32 is no number below 32
            "32768"                 | 32768                              | keyslots.0.area.offset is missing or not a string
            "32768"                 | "-1"                               | area.offset is not a 64-bit number
            "32768"                 | "18446744073709551616"             | area.offset is not a 64-bit number
            "32768"                 | "18446744073709518848"             | area.offset is too large
            "32768"                 | "16384"                            | leave the key slots' area
            "65536"                 | "9223372036854775807"              | area.size is too large
            "65536"                 | "512"                              | area.size is too small
            "keyslots":\\{          | "keyslots":{"1":{"type":"x","area":{"offset":"36864","size":"512"}}, | overlap another slot's
            "key_size":16           | "key_size":513                     | keyslots.0.key_size must be a number from 1 to 512
            "key_size":64           | "key_size":20                      | key slot 0: aes-xts-plain64 cannot have a key of 160
            "stripes":4000          | "stripes":4e3                      | af.stripes must be a number
            "luks1"                 | "luks3"                            | af.type is not 'luks1'
            "kdf":\\{"type":"pbkdf2" | "kdf":{"type":"scrypt"            | unknown key derivation function 'scrypt'
            "kdf":\\{"type":"pbkdf2" | "kdf":{"type":"argon2id","time":4,"memory":4194305,"cpus":1 | the limit is 4 GiB
            "kdf":\\{"type":"pbkdf2" | "kdf":{"type":"argon2id","time":0 | kdf.time must be a number from 1
            "kdf":\\{"type":"pbkdf2" | "kdf":{"type":"argon2i","time":999999,"memory":9999,"cpus":1 | KiB of Argon2 passes
            "kdf":\\{"type":"pbkdf2" | "kdf":{"type":"argon2i","time":4,"memory":9999,"cpus":65 | 64 lanes
            "iterations":1000       | "iterations":0                     | kdf.iterations must be a number from 1
            "salt":"                | "salt":"!                          | kdf.salt is not Base64
            "luks2",                | "luks2","priority":0,              | no key slot to try
            "digest":"[^"]*"        | "digest":""                        | digests.0.digest must have 16 to 64 bytes
            "keyslots":\\["0"]      | "keyslots":["5"]                   | names a slot that does not exist
            "keyslots":\\["0"]      | "keyslots":[]                      | no key slot to try
            "segments":\\["0"]      | "segments":[]                      | digests has none
            "262144"                | "131072"                           | segments.0.offset is inside the header
            "dynamic"               | "4097"                             | segments.0.size is not a multiple of 4096
            "sector_size":4096      | "sector_size":1000                 | sector_size is not a power of two
            "aes-cbc-plain64"       | "cipher_null-ecb"                  | unknown cipher 'cipher_null'
            "crypt"                 | "hw-opal"                          | OPAL
            "crypt"                 | "linear"                           | the data is decrypted
            "crypt",                | "crypt","integrity":{"type":"aead","journal_encryption":"aes-ctr"}, | an encrypted journal
            "config":\\{            | "config":{"requirements":{"mandatory":["online-reencrypt-v9"]}, | unknown requirement: online-reencrypt-v9
            "config":\\{            | "config":{"requirements":{"mandatory":["teleport"]}, | unknown requirement: teleport
            """)
    void aDamagedMemberIsNamed(String pattern, String replacement, String message) throws IOException {
        byte[] image = LuksImages.create(2, 0);
        String json = LuksImages.json(image).replaceFirst(pattern, replacement);
        Luks1DamageTest.assertRefused(LuksImages.withJson(image, json), message);
    }

    @ParameterizedTest
    @CsvSource({"14, hdr_size is", "72, unknown hash", "263, hdr_offset", "5000, its checksum is wrong"})
    void aDamagedBinaryFieldIsNamed(int offset, String message) throws IOException {
        byte[] image = LuksImages.resealed(LuksImages.create(2, 0));
        image[offset]++;
        Luks1DamageTest.assertRefused(image, message);
    }

    @Test
    void aLabelThatLooksLikeAFileSystemIsOnlyALabel() throws IOException {
        Storage header = Containers.luks2(new LuksOptions().label("Photos from the old camera on FAT16"))
                .build(Secret.adopt(new byte[64]), LuksImages.secret("old"), LuksImages.quick());
        assertThat(Containers.open(header).info().type()).isEqualTo("luks2");
    }

    @Test
    void aSegmentThatIsCutShortIsReadOnly() throws IOException {
        byte[] image = LuksImages.create(2, 0);
        String json = LuksImages.json(image);
        Layout cut = Containers.open(new MemoryStorage(LuksImages.withJson(image, json.replace("dynamic", "12288"))))
                .layout();
        assertThat(cut.size()).isEqualTo(8192);
        assertThat(cut.readOnlyReason()).contains("the container is cut short: it has 270336 of its 274432 bytes");
        Layout whole = Containers.open(new MemoryStorage(LuksImages.withJson(image, json.replace("dynamic", "8192"))))
                .layout();
        assertThat(whole.readOnlyReason()).isEmpty();
    }

    @Test
    void aSlotWithARecoveryKeySaysSo() throws IOException {
        byte[] image = LuksImages.create(2, 0);
        String json = LuksImages.json(image)
                .replace("\"tokens\":{", "\"tokens\":{\"0\":{\"type\":\"systemd-recovery\",\"keyslots\":[\"0\"]}");
        Container container = Containers.open(new MemoryStorage(LuksImages.withJson(image, json)));
        assertThatThrownBy(() -> container.unlock(LuksImages.secret("olt")))
                .isInstanceOfSatisfying(
                        WrongSecretException.class,
                        wrong -> assertThat(wrong.hint().orElseThrow())
                                .startsWith("key slot 0 takes a recovery key")
                                .doesNotContain("cannot use"));
    }

    @Test
    void depthIsLimited() throws IOException {
        String json = "{\"a\":" + "[".repeat(5000) + "]".repeat(5000) + "}";
        Luks1DamageTest.assertRefused(
                LuksImages.withJson(LuksImages.create(2, 0), json), "deeper than the limit of 32");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 16_384})
    void theNewerCopyCountsAndOpeningWritesNothing(int stale) throws IOException {
        byte[] old = LuksImages.create(2, 0);
        byte[] image = old.clone();
        LuksImages.add(new MemoryStorage(image), 1, "old", "new");
        System.arraycopy(old, stale, image, stale, 16_384);
        byte[] before = image.clone();
        assertThat(LuksImages.opens(new MemoryStorage(image), "new")).isTrue();
        assertThat(image).isEqualTo(before);
    }

    @Test
    void unknownJsonSurvivesEveryOperation() throws IOException {
        String unknown = "\"x\":{\"big\":123456789012345678901234567890,\"e\":1.50e+3,\"n\":null,\"t\":\"<é>\"}";
        byte[] image = LuksImages.create(2, 0);
        Storage disk = new MemoryStorage(LuksImages.withJson(
                image,
                LuksImages.json(image)
                        .replace("\"luks2\",", "\"luks2\"," + unknown + ",")
                        .replace(
                                "\"tokens\":{",
                                unknown + ",\"tokens\":{\"3\":{\"type\":\"t\",\"keyslots\":[\"0\"]," + unknown + "}")));
        LuksImages.add(disk, 1, "old", "other");
        LuksImages.change(disk, "old", "new");
        Containers.open(disk).keySlots().remove(1);
        assertThat(LuksImages.json(image).split(Pattern.quote(unknown), -1)).hasSize(4);
    }

    @Test
    void tooLittleMemoryIsNoWrongPassphrase() throws IOException {
        Storage disk = new MemoryStorage(LuksImages.create(2, 0));
        Container container = Containers.open(disk);
        KdfRequest request =
                new KdfRequest(KeyStretcher.standard()).iterations(4).memory(2048);
        container.keySlots().add(1, container.unlock(LuksImages.secret("old")), LuksImages.secret("new"), request);
        KeyStretcher starved = KeyStretcher.standard().with(new Argon2() {
            @Override
            public Secret derive(Cost cost, Secret password, byte[] salt, int length) {
                throw new OutOfMemoryError();
            }

            @Override
            public long memoryAvailable() {
                return Long.MAX_VALUE;
            }
        });
        assertThatThrownBy(() -> container.unlock(LuksImages.secret("new"), OptionalInt.empty(), starved))
                .isInstanceOf(NotEnoughMemoryException.class)
                .hasMessageContaining("needs 2 MiB");
    }

    @Test
    void withNoSlotLeftOnlyTheCallerCanConfirmTheKeysSize() throws IOException {
        Container container = Containers.open(new MemoryStorage(LuksImages.create(2, 0)));
        KeyStretcher stretcher = KeyStretcher.standard();
        Secret key = container.unlock(LuksImages.secret("old")).secret();
        Secret padded = Secret.adopt(Arrays.copyOf(key.bytes(), 32));
        assertThatThrownBy(() -> container.accept(padded, 256, stretcher)).isInstanceOf(WrongSecretException.class);

        container.keySlots().remove(0);
        assertThatThrownBy(() -> container.accept(padded, stretcher)).hasMessageContaining("cannot be confirmed");
        assertThatThrownBy(() -> container.accept(key, stretcher)).hasMessageContaining("cannot be confirmed");
        assertThatThrownBy(() -> container.accept(padded, 128, stretcher)).hasMessageContaining("not the stated 128");
        assertThatThrownBy(() -> container.accept(padded.slice(1, 17), 128, stretcher))
                .hasMessageContaining("digest");
        assertThatThrownBy(() -> container.accept(padded.slice(0, 17), 136, stretcher))
                .hasMessageContaining("136");
        assertThat(container.accept(key, 128, stretcher).secret().bytes()).isEqualTo(key.bytes());
    }
}
