package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What released versions wrote must open for ever. Each file's name gives the version, and holds the same 4 KiB. */
@LittleCryptography
class FrozenContainersTest extends ShellTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0.1.0-luks1        | -d key
            0.1.0-luks2        | -d key
            0.1.0-luks2-tc2    | -d key
            0.1.0-p1619        | --key-backup "$frozen/0.1.0-p1619.xml" --wrap-key-file <(printf %032d 0)
            0.1.0-generation-7 | --type plain -c aes-xts-plain64 -s 256 --hash sha256 --generation 7 <key
            0.2.0-veracrypt    | --type tcrypt --veracrypt-pim 1 -d key <key
            0.2.0-integrity    | -d key
            """)
    @Quick
    void opens(String name, String options) {
        assertThat(sh("""
                frozen=$RESOURCES/frozen
                zcat "$frozen/%s.gz" >c; cryptview decrypt c plain %s; get plain 0 4096 | sum
                """.formatted(name, options)))
                .isEqualTo(sh("seq 1000 1999 | tr -d '\\n' | cat - <(printf %096d 0) | sum"));
    }

    @Test
    void aVaultThatCreateHasMadeOpensAndItsLockFileIsHonoured() {
        sh("""
                frozen=$RESOURCES/frozen; zcat "$frozen/0.2.0-vault.gz" >c
                cryptview open c f -d key; cmp f/data <(seq 1000 1999 | tr -d '\\n'; printf %096d 0); cryptview close f
                cp "$frozen/0.2.0.cryptview-lock" c.cryptview-lock
                """);
        refused(5, "on frozen-host", "cryptview open c f -d key");
    }

    /** Its daemon was killed. Only the journal has its files: one that was deleted while open, and one halfway through a truncation. */
    @Test
    void aVaultThatACrashHasLeftIsReadAndRecovered() {
        assertThat(sh("""
                zcat "$RESOURCES/frozen/0.3.0-crashed-vault.gz" >c; before=$(sum c)
                data() { seq 1000 1999 | tr -d '\\n'; printf %096d 0; }; data >data; cat data data >cut; truncate -s 5000 cut
                check() { cmp data "$1/data"; cmp cut "$1/cut"; ls "$1" | xargs; }
                cryptview extract c out -d key; cmp data out/data; cmp cut out/cut; test "$(sum c)" = "$before"
                cryptview open c f -d key --driver builtin; check f; getfattr --only-values -n user.note f/cut | wc -c; cryptview close f
                cryptview decrypt c image -d key; e2fsck -fn image >&2
                """)).isEqualTo("cut data lost+found\n300");
    }

    /** Its journal has asynchronous commits, with two copies of the file's block. Only they lead to the file. */
    @Test
    void aVaultWithDataInItsJournalIsReadAndRecovered() {
        sh("""
                zcat "$RESOURCES/frozen/0.4.0-crashed-vault.gz" >c; { seq 1000 1999 | tr -d '\\n'; printf %096d 0; } >data
                cryptview cat c data -d key | cmp - data
                cryptview open c f -d key --driver builtin; cmp data f/data; cryptview close f
                cryptview decrypt c image -d key; e2fsck -fn image >&2
                """);
    }

    /** Its daemon was killed while a deleted file was open, so it is dirty and has clusters that no file has. */
    @ParameterizedTest
    @ValueSource(strings = {"fat", "exfat"})
    void aFatThatACrashHasLeftIsReadAndMended(String type) {
        assertThat(sh("""
                . "$RESOURCES/windows.sh"; export LC_ALL=C.UTF-8; zcat "$RESOURCES/frozen/0.4.0-crashed-%s.gz" >c
                { seq 1000 1999 | tr -d '\\n'; printf %%096d 0; } >data
                cryptview extract c out -d key; cmp data 'out/Földer/A long name.txt'
                cryptview open c f -d key --driver builtin 2>&1; diff -r out f; cryptview close f
                cryptview decrypt c image -d key; fat_is_clean image %1$s
                """.formatted(type))).contains("freed");
    }

    /** It was killed on its way from CBC to XTS. It holds the 4 KiB three times: done, in the hotzone, and not begun. */
    @Test
    @Quick
    void aHalfDoneReencryptionIsReadAndFinished() {
        sh("""
                zcat "$RESOURCES/frozen/0.3.0-half-reencrypted.gz" >c
                for _ in 1 2 3; do seq 1000 1999 | tr -d '\\n'; printf %096d 0; done >plain
                cryptview decrypt c - -d key | cmp - plain
                cryptview reencrypt c -d key --resume-only; cryptview decrypt c - -d key | cmp - plain
                """);
    }

    /** It was killed on its way from 1 to 3 MiB, with its record whole and not applied. The 4 KiB are a file in it. */
    @Test
    void anInterruptedResizeIsReadAndFinished() {
        assertThat(sh("""
                zcat "$RESOURCES/frozen/0.3.0-interrupted-resize.gz" >c
                cryptview decrypt c plain -d key; e2fsck -fn plain >&2
                debugfs -R 'cat data' plain | cmp - <(seq 1000 1999 | tr -d '\\n'; printf %096d 0)
                cryptview mount c m -d key; cryptview unmount m; (($(stat -c %s c) == 5 << 20))
                cryptview decrypt c - -d key | cmp - plain
                dumpe2fs -h plain | awk '/^Block (count|size)/ {n = n ? n * $3 : $3} END {print n}'
                """)).isEqualTo("3145728");
    }
}
