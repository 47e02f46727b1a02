package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.cryptview.formats.BitLockerImage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** dislocker and Linux, on volumes that the tests build. */
class BitLockerPeersTest extends ShellTest {
    private static final int SIZE = 4 << 20;
    private static final String DISLOCKER = "dislocker-file -p" + BitLockerImage.RECOVERY;

    /** Each volume gets an NTFS that ends before the metadata, and is filled through our mount. */
    private String fill(String name, int method) throws IOException {
        BitLockerImage image = new BitLockerImage(new byte[SIZE]);
        image.method = method;
        Files.write(folder.resolve(name), image.build());
        write("key", BitLockerImage.RECOVERY);
        return sh("""
                mkdir -p fs; noise 300K >ours.data
                cryptview mount %s m -d key
                mkntfs -qFf m/volume.img %d 2>/dev/null
                ntfs-3g -o no_detach m/volume.img fs >/dev/null 2>&1 & eventually is_mounted fs
                cp ours.data fs; umount fs; wait
                ntfscat m/volume.img ours.data | cmp - ours.data
                sum m/volume.img; cryptview unmount m
                """.formatted(name, (SIZE - BitLockerImage.RESERVED) / 512 - 1));
    }

    @ParameterizedTest
    @ValueSource(ints = {0x8001, 0x8002, 0x8004})
    void dislockerReadsWhatWeWriteAndWeWhatItWrites(int method) throws IOException {
        String ours = fill("c", method);
        assertThat(sh(DISLOCKER + " -V c -- plain >&2; sum plain")).isEqualTo(ours);
        assertThat(sh("""
                mkdir d; noise 200K >their.data
                dislocker-fuse -p"$(cat key)" -V c -- -f d >&2 & eventually test -e d/dislocker-file
                ntfscp -q d/dislocker-file their.data their.data
                umount d; wait
                cryptview decrypt c again -d key; ntfscat again their.data | sum
                """)).isEqualTo(sh("sum their.data"));
    }

    @Test
    @OnKernel
    void linuxReadsWhatWeWriteAndWeWhatItWrites() throws IOException {
        List<String> names = List.of("8000", "8003", "8005");
        StringBuilder expected = new StringBuilder();
        for (String name : names) {
            expected.append(fill(name, Integer.parseInt(name, 16))).append('\n');
            sh("cryptview key export " + name + " " + name + ".key -d key");
        }
        assertThat(onKernel("""
                for name in 8000 8003 8005; do
                  cryptsetup open --type bitlk $name cryptview-bitlk --volume-key-file $name.key
                  sha256sum /dev/mapper/cryptview-bitlk | cut -c1-64
                  ntfscp -q /dev/mapper/cryptview-bitlk ours.data their.data
                  cryptsetup close cryptview-bitlk
                done
                """).replace("\r", ""))
                .isEqualTo(expected.toString().strip());
        for (String name : names) {
            assertThat(sh("cryptview decrypt " + name + " plain -d key --force; ntfscat plain their.data | sum"))
                    .isEqualTo(sh("sum ours.data"));
        }
    }

    @Test
    void aHalfConvertedVolumeReadsAsInDislocker() throws IOException {
        Files.write(folder.resolve("empty"), new byte[SIZE]);
        sh("mkntfs -qFf empty 2>/dev/null; noise 3M | put empty 1M");
        BitLockerImage image = new BitLockerImage(Files.readAllBytes(folder.resolve("empty")));
        image.state = 5;
        image.reservedAt = 1 << 20;
        image.encryptedLength = SIZE / 2 + 512;
        Files.write(folder.resolve("c"), image.build());
        Files.write(folder.resolve("expected"), image.expected());
        write("key", BitLockerImage.PASSWORD);
        assertThat(succeeds("cryptview mount c m -d key; cmp m/volume.img expected")
                        .err())
                .contains("in conversion");
        // dislocker stops a little after the encrypted part.
        sh(DISLOCKER + " -r -V c -- plain; cmp -n " + (image.encryptedLength + 4096) + " plain expected");
    }

    /** This FAT has the metadata's clusters as free ones. */
    @Test
    void fillingAFatLeavesTheMetadataWhole() throws IOException {
        sh("mkfs.fat -C empty " + SIZE / 1024 + "; noise 3M >data");
        BitLockerImage image = new BitLockerImage(Files.readAllBytes(folder.resolve("empty")));
        image.reservedAt = 1 << 20;
        Files.write(folder.resolve("c"), image.build());
        write("key", BitLockerImage.RECOVERY);
        assertThat(sh("""
                cryptview open c f -d key --driver builtin; cp data f; not cp data f/more 2>&1; cryptview close f
                %s -r -V c -- plain >&2; fsck.fat -n plain >&2; mtype -i plain ::data | cmp - data
                """.formatted(DISLOCKER))).contains("No space left");
    }

    @Test
    void aWriteToTheMetadataIsAnError() throws IOException {
        Files.write(folder.resolve("c"), new BitLockerImage(new byte[SIZE]).build());
        write("key", BitLockerImage.PASSWORD);
        String before = sh("cryptview mount c m -d key; sum c");
        assertThat(run("echo x | put m/volume.img " + (SIZE - BitLockerImage.RESERVED))
                        .err())
                .contains("Input/output");
        assertThat(sh("sum c")).isEqualTo(before);
    }
}
