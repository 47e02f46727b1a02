package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** VeraCrypt volumes from end to end, against Linux, cryptsetup and tcplay. A PIM of 1 keeps unlocking quick. */
class VeraCryptTest extends ShellTest {
    private static final String QUICK = "--type veracrypt --veracrypt-pim 1";

    @Test
    @OnKernel
    void linuxReadsWhatWeMakeAndWrite() {
        sh("""
vc=(%s); noise 300K >data; noise 5000 >patch; noise 1100K >k1; echo text >k2
echo 'correct horse battery staple' >pass; echo 'Grüße aus 東京, correct horse' >wide
cryptview encrypt data aes "${vc[@]}" <pass
cryptview encrypt data cascade "${vc[@]}" -c serpent-twofish-aes --hash sha256 -d k1 -d k2 <wide
cp data expected; put expected 777 <patch
cryptview mount aes m "${vc[@]}" <pass; put m/volume.img 777 <patch; cryptview unmount m
cp cascade before; cryptview mount cascade m "${vc[@]}" -d k2 -d k1 <wide; put m/volume.img 777 <patch; cryptview unmount m
cmp -n 128K before cascade; cmp -i 428K before cascade
cp aes changed; cat pass wide | cryptview key change changed "${vc[@]}" --new-keyfile k2 --new-veracrypt-pim 2
""".formatted(QUICK));
        assertThat(onKernel("""
try() {
  cryptsetup open -q --type tcrypt "$1" cryptview-vc "${@:2}"
  cmp /dev/mapper/cryptview-vc expected && echo same
  cryptsetup close cryptview-vc
}
try aes --veracrypt-pim 1 --hash sha512 <pass
try cascade --veracrypt-pim 1 --hash sha256 -d k1 -d k2 <wide
try changed --veracrypt-pim 2 --hash sha512 -d k2 <wide
try changed --veracrypt-pim 2 --hash sha512 -d k2 --tcrypt-backup <wide
""")).isEqualTo("same\nsame\nsame\nsame");
    }

    @Test
    void theDefaultsAreVeraCrypts() {
        sh("echo pass | cryptview create c --type veracrypt --size 8M");
        assertThat(sh("echo pass | cryptsetup tcryptDump c --veracrypt-pim 485 --hash sha512"))
                .contains("VERACRYPT header")
                .containsPattern("Cipher chain:\\s+aes\n")
                .containsPattern("Driver req.:\\s+1.b");
        assertThat(sh("echo pass | cryptview info c --type tcrypt"))
                .contains("aes-xts-plain64", "VeraCrypt", "iterations 500000");
        sh("""
echo pass | cryptview decrypt c plain --type truecrypt; fsck.fat -n plain
(( $(stat -c %s c) == (8 << 20) + 262144 && $(gzip -c c | wc -c) > $(stat -c %s c) ))
(( $(tail -c 4M plain | gzip | wc -c) > 4 << 20 ))
""");
        refused(1, "add --type tcrypt", "cryptview info c");
    }

    @Test
    void exfatIsSoundAmidTheNoise() {
        sh("""
echo | cryptview create c %1$s --size 64M --fs-type exfat -d key
printf '\\n1\\n' | cryptview decrypt c plain --type tcrypt --veracrypt-query-pim -d key; fsck.exfat -n plain
""".formatted(QUICK));
    }

    @Test
    @OnKernel
    void aHiddenVolumeFromTcplayIsReadAndProtected() {
        sh("""
with_hidden_volume c 2M 512K
noise 512K >secret
echo inner | cryptview mount c m --type tcrypt --tcrypt-hidden; put m/volume.img <secret; cryptview unmount m
printf 'outer\\ninner\\n' | cryptview mount c m --type tcrypt --protect-hidden
noise 1280K | put m/volume.img
not put m/volume.img 1280K <<<x
cryptview unmount m || true
not grep -i hidden state/cryptview/daemon.log
printf 'outer\\nnew\\n' | cryptview key change c --type tcrypt
echo inner | cryptview decrypt c plain --type tcrypt --tcrypt-hidden --tcrypt-backup; cmp plain secret
""");
        assertThat(onKernel("""
echo inner | cryptsetup open -q --type tcrypt --tcrypt-hidden --disable-veracrypt c cryptview-vc
cmp /dev/mapper/cryptview-vc secret && echo same
cryptsetup close cryptview-vc
""")).isEqualTo("same");
    }

    @Test
    void headerBackupRestoreAndKeyExport() {
        sh("""
vc=(%s --extpass 'cat key'); mkfs.fat -C data 512 >&2
cryptview encrypt data c "${vc[@]}"; cryptview header backup c saved "${vc[@]}"
cryptview key export c raw "${vc[@]}"
cryptsetup tcryptDump -q --dump-volume-key c --veracrypt-pim 1 <key | sed -n '/MK dump/,$p' | sed 's/MK dump://' | tr -dc 0-9a-f | cmp - <(od -An -vtx1 raw | tr -dc 0-9a-f)
cryptview decrypt c bare --type plain -c aes-xts-plain64 -s 512 --offset 256 --skip 256 --volume-key-file raw; cmp -n 512K bare data
noise 512 | put c; noise 512 | put c 640K
cryptview decrypt c tried "${vc[@]}" --header saved; cmp tried data
cryptview header restore c saved "${vc[@]}"; not cmp -s -n 64 c saved
cryptview decrypt c plain "${vc[@]}" --tcrypt-backup; cmp plain data
cryptview format other "${vc[@]}" --size 512K
""".formatted(QUICK));
        refused(1, "if it is another volume's", "cryptview header restore other saved " + QUICK + " <key");
    }

    @Test
    @Quick
    void aNewSecretIsCheckedAgainstWhatTheHeaderGets() {
        assertThat(sh(
                        "printf 'a passphrase that is long enough\\r\\n' | tee old | cryptview format c --size 64K -c AES "
                                + QUICK + " 2>&1"))
                .contains("cannot be typed into VeraCrypt")
                .doesNotContain("guessing");
        assertThat(sh("echo x | cat old - | cryptview key change c " + QUICK + " 2>&1"))
                .contains("guessing is cheap", "iterations 16000");
        assertThat(sh("printf 'x\\ny\\n\\n' | cryptview key change c --new-veracrypt-query-pim " + QUICK + " 2>&1"))
                .contains("iterations 500000")
                .doesNotContain("guessing");
    }

    @Test
    void aPassphraseThatWasCutOrStoredInACodePageOpensAndIsRestoredAsItWas() {
        assertThat(sh("""
vc=(%s --hash sha512 -d key); long=$(printf 'seven-long-words-%%s-' 1 2 3 4); mkfs.fat -C data 512 >&2
cryptview encrypt data cut "${vc[@]}" <<<"${long:0:64}"; cryptview key test cut "${vc[@]}" <<<"$long" 2>&1
iconv -f UTF-8 -t CP1252 <<<"€æ${long:0:62}" >stored; cryptview encrypt data c "${vc[@]}" <stored
cryptview header backup c saved "${vc[@]}" <stored; noise 512 | put c
cryptview header restore c saved "${vc[@]}" <<<"€æ$long" 2>&1
cryptsetup tcryptDump c --veracrypt-pim 1 --hash sha512 --cipher aes -d key <stored >&2
""".formatted(QUICK)))
                .containsSubsequence(
                        "fits only cut to 64 characters, as",
                        "fits only cut to 64 characters and in the code page Windows-1252");
    }

    @Test
    void onLargeSectorsTheHeaderAndTheFileSystemStateThem() {
        assertThat(sh("""
vc=(%s --extpass 'cat key'); truncate -s 12M disk; device=$(losetup -f --show -b 4096 disk); mkdir tree; cp key tree
stated() { cryptsetup tcryptDump "$1" --veracrypt-pim 1 --hash sha512 --cipher aes "${@:2}" <key | grep 'Sector size' | xargs; }
not cryptview create "$device" "${vc[@]}" --fs-type exfat 2>&1
cryptview create "$device" "${vc[@]}"; stated disk --tcrypt-backup
cryptview decrypt "$device" ntfs "${vc[@]}"; ntfsinfo -m ntfs | grep 'Sector Size' | xargs
printf 'label: gpt\\n256,2048\\n' | sfdisk -q "$device" >&2 || true; losetup -d "$device"
cryptview create disk --partition 1 "${vc[@]}" --from tree --force; get disk 1M 8M >part; stated part
cryptview decrypt part fat "${vc[@]}"; fsck.fat -nv fat | grep 'per logical sector' | xargs; mtype -i fat ::key
""".formatted(QUICK)))
                .containsSubsequence(
                        "cannot make exfat for the disk's sectors of 4096 bytes",
                        "Sector size: 4096\nSector Size: 4096\nSector size: 4096\n4096 bytes per",
                        "correct horse");
    }

    @Test
    void aMountMakesNoHoles() {
        sh("cryptview format c --size 64K " + QUICK + " <key");
        refused(1, "holes would destroy", "cryptview mount c m --allow-discards " + QUICK + " <key");
    }

    @Test
    @Quick
    void refusals() {
        sh("cryptview format c --size 64K " + QUICK + " <key; : >empty");
        refused(
                2,
                "--veracrypt-pim) or key files (--key-file), or be a hidden volume",
                "echo wrong | cryptview key test c " + QUICK);
        refused(
                2,
                "would fit without the CR",
                "printf 'correct horse\\r\\n' | cryptview key test c --hash sha512 " + QUICK);
        refused(
                3,
                "not enough memory",
                "{ JAVA_TOOL_OPTIONS=-Xmx64m cryptview key test c --type tcrypt --hash argon2 <key 2>&1 >&3 | grep -v Picked >&2; } 3>&1");
        refused(
                1,
                "one more file would change the secret",
                "mkdir f; cp key f; cryptview format f/new --size 1M -d f " + QUICK + " <key");
        refused(1, "would destroy c", "cat key key | cryptview key change c --new-keyfile c " + QUICK);
        refused(
                1,
                "one more file would change the secret",
                "cryptview header backup c f/saved -d f " + QUICK + " <key");
        refused(1, "only with a key file", "echo | cryptview format d --size 1M " + QUICK);
        refused(1, "is empty", "cryptview key test c -d empty " + QUICK + " <key");
        refused(1, "no key slots", "cryptview key add c " + QUICK + " <key");
        refused(1, "only with --type tcrypt", "cryptview key test c -d key -d key");
        refused(
                1,
                "VeraCrypt has no cipher aes-twofish",
                "cryptview format d --size 1M -c aes-twofish " + QUICK + " <key");
        refused(1, "only the PIM sets the cost", "cryptview format d --size 1M --iter-time 10 " + QUICK + " <key");
        refused(1, "VeraCrypt takes 128", "printf %0129d 0 | cryptview format d --size 1M " + QUICK);
    }
}
