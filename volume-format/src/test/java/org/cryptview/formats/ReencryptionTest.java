package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import org.cryptview.container.Container;
import org.cryptview.container.KeySlots;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.ReencryptionOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.error.ContainerException;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Volume;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Torn sectors in every kind of mode, and damage to each field of the header's record. */
class ReencryptionTest {
    private static HalfReencrypted half;

    @BeforeAll
    static void stopOne() throws IOException {
        half = HalfReencrypted.withHotzone();
    }

    /** With holes, the plaintext has zeros that are stored and zeros that are not, within one of the new sectors. */
    @ParameterizedTest
    @CsvSource({
        "aes-lrw-benbi,        512,  aes-xts-plain64,      4096, false",
        "aes-cbc-essiv:sha256, 4096, aes-cbc-plain64,      4096, false",
        "aes-cbc-plain64,      4096, aes-xts-plain64,      512,  false",
        "aes-xts-plain64,      512,  aes-cbc-essiv:sha256, 4096, true"
    })
    void noCrashLosesAByteWhereverASectorTears(String from, int oldSector, String to, int newSector, boolean holes)
            throws IOException {
        byte[] image = HalfReencrypted.container(from, oldSector);
        Storage start = new MemoryStorage(image);
        Container before = Containers.open(start);
        byte[] noise = new byte[holes ? 5120 : 3 * HalfReencrypted.ZONE];
        new Random(1).nextBytes(noise);
        Arrays.fill(noise, 4096, 4608, (byte) 0);
        Secret oldKey = before.unlock(LuksImages.secret("old")).secret();
        Volume.open(start, before.layout(), oldKey, Access.READ_WRITE).write(0, ByteBuffer.wrap(noise));
        ByteBuffer plaintext = ByteBuffer.wrap(Arrays.copyOf(noise, 3 * HalfReencrypted.ZONE));
        ReencryptionOptions options = HalfReencrypted.options()
                .cipher(CipherSpec.parse(to))
                .keyLength(32)
                .sectorSize(newSector)
                .keepsHoles(holes);
        VolumeKey keys = HalfReencrypted.begin(start, options);
        Secret newKey = keys.secret().slice(32, 64);
        CrashingStorage disk = new CrashingStorage(image);
        Containers.open(disk).reencryption().proceed(options, keys, (done, all) -> true);
        Set<ByteBuffer> finished = new HashSet<>();
        disk.forEachCrash(crashed -> {
            boolean unfinished = Containers.open(crashed).reencryption().isUnfinished();
            assertThat(read(crashed, unfinished ? keys.secret() : newKey, holes))
                    .isEqualTo(plaintext);
            if (unfinished && finished.add(crashed.read(HalfReencrypted.OFFSET, plaintext.limit()))) {
                Storage copy = new MemoryStorage(crashed.read(0, image.length).array());
                Containers.open(copy).reencryption().proceed(options, keys, (done, all) -> true);
                assertThat(copy.read(HalfReencrypted.OFFSET, plaintext.limit()))
                        .isEqualTo(disk.read(HalfReencrypted.OFFSET, plaintext.limit()));
            }
        });
        assertThat(finished).hasSizeGreaterThan(20);
    }

    private static ByteBuffer read(Storage disk, Secret key, boolean sparse) throws IOException {
        try (Volume volume =
                Volume.open(disk, Containers.open(disk).layout(), key, Access.READ_ONLY, sparse, Accelerator.NONE)) {
            return volume.read(0, (int) volume.size());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "type":"reencrypt"              | "type":"other"                  | must have one of the type 'reencrypt'
            "mode":"reencrypt"              | "mode":"shuffle"                | mode must be 'reencrypt' or
            "mode":"reencrypt"              | "mode":"decrypt"                | type must be 'linear'
            "forward"                       | "sideways"                      | direction must be 'forward' or 'backward'
            "forward"                       | "backward"                      | do not fit the backups and the direction
            "checksum"                      | "prayer"                        | type must be 'checksum' or
            "checksum"                      | "none"                          | is 'none', and there is a hotzone
            "checksum"                      | "datashift"                     | a data shift is under way
            "checksum"                      | "journal"                       | does not match its digest
            "checksum","hash":"sha256"      | "checksum","hash":"md2"         | the checksums of the re-encryption have an
            "checksum","hash":"sha256"      | "checksum","hash":"sha512"      | does not match its digest
            "sha256","sector_size":1024     | "sha256","sector_size":512      | must be a number from 1024 to 65536
            "sha256","sector_size":1024     | "sha256","sector_size":131072   | must be a number from 1024 to 65536
            "sha256","sector_size":1024     | "sha256","sector_size":3072     | is not a power of two
            "size":"229376"                 | "size":"127"                    | is too small for the hotzone
            "size":"229376"                 | "size":"4096"                   | does not match its digest
            "backup-previous"               | "backup-other"                  | must have one with the flag backup-previous
            "backup-final"                  | "backup-last"                   | must have one with the flag backup-final
            "in-reencryption"               | "strange"                       | are not those of a part of the data
            ,"flags":["in-reencryption"]    | ``                              | do not fit the backups and the direction
            "offset":"528384"               | "offset":"532480"               | offset does not follow the segment before
            "iv_tweak":"16"                 | "iv_tweak":"24"                 | iv_tweak does not follow the segment before
            "524288","size":"4096"          | "524288","size":"dynamic"       | is dynamic, and another segment follows
            "528384","size":"4096"          | "528384","size":"0"             | size is 0
            "532480","size":"dynamic"       | "532480","size":"512"           | is not a multiple of 1024
            "532480","size":"dynamic"       | "532480","size":"8192"          | cut short
            "16","encryption":"aes-cbc      | "16","encryption":"aes-ctr      | do not fit the backups and the direction
            "keyslots":["2"]                | "keyslots":[]                   | must have one for the re-encryption
            "keyslots":["1"]                | "keyslots":[]                   | has no key slot left
            online-reencrypt-v2             | online-reencrypt                | CVE-2021-4122
            """)
    void damageToOneFieldIsNamed(String sound, String damaged, String message) {
        String json = LuksImages.json(half.image());
        assertThat(json).containsOnlyOnce(sound);
        Storage disk = new MemoryStorage(LuksImages.withJson(half.image().clone(), json.replace(sound, damaged)));
        assertThatThrownBy(() -> {
                    Container container = Containers.open(disk);
                    container.layout();
                    container.unlock(LuksImages.secret("old"));
                })
                .isInstanceOf(ContainerException.class)
                .hasMessageContaining(message);
    }

    @Test
    void eitherSlotOfAPassphraseOrBothKeysOpenIt() throws IOException {
        Container container = Containers.open(new MemoryStorage(half.image()));
        for (int slot : List.of(0, 1)) {
            assertThat(container
                            .unlock(LuksImages.secret("old"), OptionalInt.of(slot), KeyStretcher.standard())
                            .secret()
                            .bytes())
                    .isEqualTo(half.keys());
        }
        Secret keys = Secret.adopt(half.keys().clone());
        assertThat(container.accept(keys, KeyStretcher.standard()).secret().bytes())
                .isEqualTo(half.keys());
        assertThatThrownBy(() -> container.accept(keys.slice(0, 32), KeyStretcher.standard()))
                .hasMessageContaining("the old key, followed by the new one");
    }

    /** A mount that has read the header before must notice, and so must a restore. */
    @Test
    void aHeaderFromAnotherMomentIsAnotherVolumes() throws IOException {
        Storage disk = new MemoryStorage(HalfReencrypted.container("aes-xts-plain64", 512));
        KeySlots before = Containers.open(disk).keySlots();
        VolumeKey keys = HalfReencrypted.begin(disk, HalfReencrypted.options());
        KeySlots begun = Containers.open(disk).keySlots();
        assertThat(Containers.open(disk)
                        .reencryption()
                        .proceed(HalfReencrypted.options(), keys, (done, all) -> done == 0))
                .isFalse();
        KeySlots now = Containers.open(disk).keySlots();
        assertThat(List.of(now.isSameVolume(before), now.isSameVolume(begun), now.isSameVolume(now)))
                .containsExactly(false, false, true);
    }
}
