package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What does not open as it is gets its right name, and the command in its hint is run. */
@LittleCryptography
class DiagnosisTest extends ShellTest {
    /** "told TEXT COMMAND" wants a failure with that text. "hinted" runs the hint's command, with more arguments. */
    private static final String HINTS = """
            told() { not "${@:2}" 2>said; grep -F -- "$1" said >&2 || { cat said >&2; false; }; }
            hinted() { local command; command=$(grep -o ': cryptview .*' said); eval "${command#: }" '"$@"'; }
            """;

    @Test
    void luks2UnderAStrayMbr() {
        sh(HINTS + """
                truncate -s 20M 'a b'; cryptsetup luksFormat -q "${quick[@]}" -d key 'a b'
                head -c 512 /dev/zero | put 'a b'
                printf '\\x83\\0\\0\\0\\0\\x08\\0\\0\\0\\x80' | put 'a b' 450; printf '\\x55\\xaa' | put 'a b' 510
                told 'damaged LUKS2 header: its start looks like a partition table' cryptview key test 'a b' -d key
                not cryptsetup isLuks 'a b'
                printf 'correct horse\\nnew\\n' | hinted "${quick[@]}"
                echo new | cryptsetup open --test-passphrase 'a b'
                """);
    }

    @Test
    void luks1WithoutItsSignatureAndWithoutItsFirstSector() {
        sh(HINTS + """
                truncate -s 4M c; cryptsetup luksFormat -q --type luks1 "${quick[@]}" -d key c
                cryptsetup luksHeaderBackup c --header-backup-file BACKUP
                head -c 6 /dev/zero | put c
                told 'damaged LUKS1 header: its signature is gone' cryptview info c
                printf 'correct horse\\nnew\\n' | hinted "${quick[@]}"
                echo new | cryptsetup open --test-passphrase c
                head -c 1M /dev/zero >disk; cat c >>disk; head -c 512 /dev/zero | put disk 1M
                told 'damaged LUKS1 header: its first sector is spoilt' cryptview info disk --start 1M
                hinted --force
                get disk 1M 4M >c; cryptsetup open --test-passphrase c -d key
                """);
    }

    @ParameterizedTest
    @ValueSource(strings = {"bitlk-aes-xts-128-4k", "bitlk-togo-aes-xts-128"})
    void bitLockerWithASpoiltStart(String name) {
        sh(HINTS + """
                tar -xSf %s/bitlk-images.tar.xz --strip-components 1 bitlk-images/{%s.img,images.conf}; mv ./*.img b
                echo 'stray output ' | put b
                told 'damaged BitLocker volume' cryptview info b
                echo anaconda | hinted
                grep -q "$(sum rescued.img)" images.conf
                """.formatted(samples(), name));
    }

    @Test
    void hybridIsosAreOrdinaryDisks() {
        format("--size 1M --type luks1");
        sh("""
                mkdir tree; cp /usr/lib/ISOLINUX/isolinux.bin tree; noise 3M >tree/efi
                iso() {
                  xorriso -as mkisofs -quiet -b isolinux.bin -no-emul-boot -isohybrid-mbr /usr/lib/ISOLINUX/isohdpfx.bin \\
                    -eltorito-alt-boot -e efi -no-emul-boot -isohybrid-gpt-basdat -append_partition 3 0x83 c "$@" tree
                }
                iso -o mbr; iso -o gpt -appended_part_as_gpt; cp gpt lost; head -c 512 /dev/zero | put lost
                for stick in mbr gpt lost; do cryptview key test $stick -d key; done
                """);
        refused(1, "holds the partition table", "cryptview format gpt --partition 1 --type luks1 -d key --force");
    }

    @Test
    @OnKernel
    void membersThatMdadmMadeAndAReencryptionThatCryptsetupLeft() {
        sh("""
                noise 1M >plain; seal plain c --type luks1
                # Without the right to use the device mapper, it stops once it has marked the header.
                cp c half; not unshare -r cryptsetup reencrypt -q half -d key "${quick[@]}" --force-offline-reencrypt
                """ + HINTS + """
                told 'in the middle of a re-encryption' cryptview info half; test -f "$(grep -o 'LUKS-.*log' said)"
                """);
        onKernel("""
                cryptsetup reencrypt -q half -d key --pbkdf-force-iterations 1000 --force-offline-reencrypt
                mkdir -p /run/mdadm; export MDADM_NO_UDEV=1
                for kind in 1-0.90 1-1.0 1-1.1 1-1.2 0-1.2; do
                  truncate -s 8M "$kind" "$kind.twin"
                  mdadm -qCR /dev/md101 -l "${kind%-*}" -e "${kind#*-}" -n 2 --assume-clean \\
                    "$(losetup -f --show "$kind")" "$(losetup -f --show "$kind.twin")"
                  dd if=c of=/dev/md101 bs=1M conv=fsync status=none; mdadm -qS /dev/md101
                done
                """);
        Outcome outcome = succeeds(HINTS + """
                cryptview decrypt half - -d key | cmp - plain
                told 'md RAID0 array with metadata 1.2' cryptview info 0-1.2; not grep -e --start said
                for version in 1.1 1.2; do
                  told "md RAID1 array with metadata $version" cryptview info 1-$version
                  hinted -d key; cmp -n 1M mirror/volume.img plain; not put mirror/volume.img <<<x; cryptview unmount mirror
                done
                for version in 0.90 1.0; do cryptview key test 1-$version -d key; done
                """);
        assertThat(outcome.err()).contains("metadata 0.90: a write reaches no", "metadata 1.0: a write reaches no");
    }

    @Test
    @Quick
    void aHeaderIsNotToBeWrittenOverANewerFileSystem() {
        assertThat(sh("""
                noise 64K >plain; seal plain c; mkfs.ext4 -q newer 8M >&2; head -c 16K newer | put c
                not cryptview info c 2>said; eval "$(sed -n 's/^hint: .* run: //p' said) -d key"; cmp plain rescued.img; cat said
                """)).contains("any write to the container would damage").doesNotContain("key change");
    }
}
