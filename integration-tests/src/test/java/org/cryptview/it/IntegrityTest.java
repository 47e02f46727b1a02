package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;

/** LUKS2 with integrity protection, from end to end and against Linux. */
class IntegrityTest extends ShellTest {
    /** strace counts the reads of the journal's first section, which follows the superblock. */
    @Test
    void theCommandAndItsDaemonEachReadTheJournalOnce() {
        assertThat(sh("""
                cryptview create c --size 4M --integrity hmac-sha256 --offset 4096 -d key "${quick[@]}"
                scans() { awk -v at=$((4096 * 512 + 4096)) '$0 ~ ", [0-9][0-9][0-9][0-9][0-9][0-9]+, " at "[) ]" {n++} END {print n}' calls; }
                traced() { strace -f --seccomp-bpf -s0 -e pread64 -e status=successful -P c -o calls cryptview "$@" -d key >&2; }
                traced verify c; scans
                traced open c f & eventually test -d f/lost+found; eventually cryptview close f; wait $!; scans
                """)).isEqualTo("1\n2");
    }

    /** On a 9p share, as in a virtual machine, dm-integrity spoils even its own volumes. So it works on copies in memory. */
    private static final String ON_LINUX = """
[ ! -d /guest ] || modprobe -d /guest -a dm-integrity algif_aead authenc xts gcm chacha20poly1305
shared=$PWD; memory=$(mktemp -d); mount -t tmpfs none "$memory"; find . -maxdepth 1 -type f -exec cp -t "$memory" {} +
cd "$memory"; trap 'rm kernel.sh; cp -- * "$shared"; cd /; umount "$memory"' EXIT
""";

    private static final List<String> PAIRS = List.of(
            "-c aes-xts-random --integrity hmac-sha256 --sector-size 4096",
            "-c aes-xts-random --integrity hmac-sha512 --sector-size 512 -s 256",
            "-c aes-xts-plain64 --integrity hmac-sha256 --sector-size 1024",
            "-c aes-xts-plain64 --integrity hmac-sha512 --sector-size 4096 --integrity-legacy-padding",
            "-c aes-gcm-random --integrity aead --sector-size 2048",
            "-c chacha20-random --integrity poly1305 --sector-size 512");

    /** Writes of less than a sector meet in one batch. The daemon is killed, so the last batches are only in the journal. */
    @Test
    @OnKernel
    void linuxReadsWhatDeepSmallWritesLeftInSharedSections() {
        sh("""
                cryptview format c --size 4M --offset 2048 --integrity aead -d key "${quick[@]}"; cryptview mount c m -d key
                fio --name=deep --filename=m/volume.img --rw=randwrite --bsrange=512-48K --direct=1 --ioengine=libaio \\
                  --iodepth=32 --verify=crc32c --loops=3 >&2
                cp m/volume.img expected; daemon=$(daemon_of m); kill -9 "$daemon"; eventually has_ended "$daemon"; umount m
                """);
        assertThat(onKernel(ON_LINUX + """
                cryptsetup open c cryptview-s -d key; cmp /dev/mapper/cryptview-s expected && echo same; cryptsetup close cryptview-s
                """)).isEqualTo("same");
    }

    /** The journal is made a hole again, on a disk that is then filled. */
    @Test
    void smallWritesWhoseCommitFailsAreNotAcknowledged() {
        assertThat(sh("""
                mkdir small; mount -t tmpfs -o size=12M none small
                cryptview format small/c --size 4M --offset 2048 --integrity aead -d key "${quick[@]}"
                cryptview mount small/c m -d key; fallocate -p -o 1028K -l 128K small/c; not cp /dev/zero small/rest
                not dd if=/dev/zero of=m/volume.img bs=4K count=1 oflag=direct conv=notrunc 2>&1; cryptview unmount m
                """)).contains("No space left on device", "0 bytes copied");
    }

    /** Both sides leave their last write in the journal: ours is killed, and Linux's container is copied while it is open. */
    @Test
    @OnKernel
    void eachSideReadsWhatTheOtherMadeAndLeftInTheJournal() {
        sh("""
noise 256K >data; noise 5000 >patch; noise 3000 >later
cp data first; put first 777 <patch; cp first second; put second 100001 <later
""");
        StringBuilder kernel = new StringBuilder(ON_LINUX);
        for (int i = 0; i < PAIRS.size(); i++) {
            sh("""
cryptview encrypt data ours%1$d -d key "${quick[@]}" --offset 2048 %2$s; tail -c 256K ours%1$d >placed%1$d
cryptview mount ours%1$d m -d key; put m/volume.img 777 <patch
daemon=$(daemon_of m); kill -9 "$daemon"; eventually has_ended "$daemon"; umount m
tail -c 256K ours%1$d | cmp - placed%1$d; truncate -s 4M theirs%1$d
""".formatted(i, PAIRS.get(i).replace(" --integrity-legacy-padding", "")));
            kernel.append("""
cryptsetup open ours%1$d cryptview-i -d key; cmp /dev/mapper/cryptview-i first
tail -c 256K ours%1$d >placed%1$d
dd if=later of=/dev/mapper/cryptview-i bs=3000 seek=100001 oflag=seek_bytes conv=fsync status=none
cp ours%1$d left%1$d; cryptsetup close cryptview-i
cryptsetup luksFormat -q theirs%1$d -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000 --offset 2048 %2$s
cryptsetup open theirs%1$d cryptview-i -d key; blockdev --getsize64 /dev/mapper/cryptview-i >size%1$d
dd if=second of=/dev/mapper/cryptview-i bs=5000 conv=fsync status=none; cryptsetup close cryptview-i
""".formatted(i, PAIRS.get(i)));
        }
        onKernel(kernel.toString());
        for (int i = 0; i < PAIRS.size(); i++) {
            sh("""
tail -c 256K left%1$d | cmp - placed%1$d; before=$(sum left%1$d)
cryptview decrypt left%1$d - -d key | cmp - second; [[ $(sum left%1$d) == "$before" ]]
cryptview decrypt theirs%1$d plain -d key --force; cmp -n 256K plain second; [[ $(stat -c %%s plain) == $(<size%1$d) ]]
""".formatted(i));
        }
        sh("""
for c in left0 theirs3; do cryptview mount $c m -d key; put m/volume.img 200000 <patch; cryptview unmount m; done
put second 200000 <patch
""");
        assertThat(onKernel(ON_LINUX + """
for c in left0 theirs3; do
  cryptsetup open $c cryptview-i -d key; cmp -n 256K /dev/mapper/cryptview-i second && echo same; cryptsetup close cryptview-i
done
""")).isEqualTo("same\nsame");
    }

    @Test
    void aChangedSectorIsAnErrorThereAlone() {
        format("--size 1M --integrity hmac-sha256");
        assertThat(sh("cryptview info c; cryptview verify c -d key"))
                .contains("aes-xts-random", "hmac(sha256)", "(1 MiB)")
                .endsWith("All 256 sectors pass their check.");
        sh(
                "start=$(($(stat -c %s c) - (1 << 20))); noise 16 | put c $((start + 9)); noise 5000 | put c $((start + 40960))");
        Outcome verified = run("trap - ERR; cryptview verify c -d key");
        assertThat(verified.status()).isOne();
        assertThat(verified.out())
                .isEqualTo("sectors 0 to 0: 4096 bytes at 0\nsectors 10 to 11: 8192 bytes at 40960\n");
        assertThat(run("cryptview verify c -d key --json").out().replaceAll("\\s", ""))
                .startsWith("{\"badRanges\":[{\"length\":4096,\"offset\":0},{");
        refused(1, "sector 0 (4096 bytes at 0) fails its integrity check", "cryptview decrypt c plain -d key");
        sh("""
[[ ! -e plain ]]; cryptview mount c m -d key --log-file log
get m/volume.img 4096 36864 | cmp - <(head -c 36864 /dev/zero); get m/volume.img 49152 1M >/dev/null
not get m/volume.img 45056 1; grep 'sector 11 ' log
noise 4096 | put m/volume.img; noise 8192 | put m/volume.img 40960
cryptview unmount m; cryptview verify c -d key
""");
        assertThat(sh("truncate -s -4096 c; not cryptview verify c -d key 2>&1"))
                .contains("copy it again, whole", "sectors 255 to 255")
                .doesNotContain("pass their check");
    }

    @Test
    void aDamagedJournalIsToldOfAndTheSectorsStayReadable() {
        format("--size 1M --integrity hmac-sha256 --offset 2048");
        sh("echo x | put c $(((1 << 20) + 4600))");
        refused(1, "mounting the container for writing mends it", "cryptview verify c -d key >/dev/null");
        sh("cryptview mount c m -d key; cryptview unmount m; cryptview verify c -d key");

        sh("head -c 512 /dev/zero | put c $(((1 << 20) + 4096))");
        assertThat(sh("cryptview decrypt c plain -d key 2>&1; cmp plain <(head -c 1M /dev/zero)"))
                .contains("the latest writes may be missing");
    }

    @Test
    void aVaultWithKeys() {
        sh("""
mkdir tree; noise 3M >tree/large; echo new >new
cryptview create c --from tree -d key "${quick[@]}" --integrity hmac-sha256
cryptview key change c -d key --new-keyfile new "${quick[@]}"; cryptsetup open --test-passphrase c -d new
cryptview open c files -d new; noise 2M >tree/more; cp tree/more files; cryptview close files
cryptview extract c copy -d new; diff -r -x lost+found tree copy; cryptview verify c -d new
""");
        refused(1, "resize does not grow a container with integrity", "cryptview resize c --size 1G -d new");
        refused(1, "a hole would fail its check", "cryptview mount c m --allow-discards -d new");
    }

    @Test
    @Quick
    void refusalsAndWarnings() {
        format("--size 1M");
        refused(1, "has no integrity protection", "cryptview verify c -d key");
        refused(1, "only LUKS2", "cryptview format d --size 1M -d key --type luks1 --integrity aead");
        refused(
                1,
                "aead with aegis128-random is not supported",
                "cryptview format d --size 1M -d key -c aegis128-random --integrity aead");
        refused(1, "needs room for its IVs", "cryptview format d --size 1M -d key -c aes-gcm-random");
        refused(1, "128 bits (it takes 256, 384, 512)", "cryptview format d --size 1M -d key -I hmac-sha256 -s 128");
        refused(
                1,
                "with a journal and tags it needs",
                "truncate -s 17M small; cryptview format small -d key -I hmac-sha256");
        refused(1, "or a pipe", "cryptview encrypt - d -d key --integrity hmac-sha256 < <(echo text)");
        assertThat(succeeds("cryptview format d --size 1M -d key \"${quick[@]}\" --integrity aead")
                        .err())
                .contains("only 96 bits");
    }

    @Test
    void aNewVolumeIsKnownToHaveNoFiles() {
        format("--size 1M --integrity aead");
        refused(1, "has never been written", "cryptview open c files -d key");
    }

    @Test
    void aFormatThatFailsLeavesNoOldHeaderOverTheDataThatItDestroyed() {
        sh("""
mkdir small; mount -t tmpfs -o size=4M none small; trap 'umount small' EXIT
cryptview format small/c --size 32M -d key "${quick[@]}"
not cryptview format small/c -d key "${quick[@]}" --integrity hmac-sha256 --force
not cryptsetup isLuks small/c
""");
    }

    @Test
    void killsLoseNothing() {
        assertThat(sh(KillRounds.script("2 raw --integrity hmac-sha256")))
                .containsPattern("2 kills, [1-9][0-9]* fsyncs");
    }
}
