package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** {@code resize}, also when it is stopped on the way. */
class ResizeTest extends ShellTest {
    private static final String FULL = """
            mkdir tree; noise 6M >tree/data; echo hello >tree/hello
            cryptview create c --size 12M --from tree -d key "${quick[@]}"
            intact() { rm -rf out; cryptview extract c out -d key; diff -r tree out; }
            """;

    /** Each program is played by a script that kills the command before or after running the real one. */
    @Test
    void stoppedAtAnyStepItLosesNothingAndFinishesLater() {
        assertThat(sh(FULL + """
                mkdir fake; cp c start
                for step in e2fsck:before e2fsck:after resize2fs:before resize2fs:after; do
                  real=$(command -v ${step%:*}); [[ $step == *after ]] || real=true
                  printf '#!/bin/sh\\n%s "$@"; kill -9 $PPID' "$real" >fake/${step%:*}; chmod +x fake/*
                  PATH=$PWD/fake:$PATH not cryptview resize c --size 1G -d key; rm fake/*; intact
                  cryptview unmount run/cryptview/*
                done
                cryptview resize c --size 1G -d key; cryptview resize c --size 1G -d key; intact; nothing_is_left
                cryptview mount c m -d key -r; e2fsck -fn m/volume.img >&2; dumpe2fs -h m/volume.img | awk '/^Block count/ {print $3}'
                """)).isEqualTo("262144");
    }

    @Test
    void ntfsGrowsToo() {
        assertThat(sh("""
                cryptview create c --size 8M --fs-type ntfs --type luks1 -d key "${quick[@]}"
                cryptview open c f -d key; echo kept >f/note; cryptview close f
                cryptview resize c --size 16M -d key; cryptview resize c --size 64M -d key --preallocate
                cryptview open c f -d key; noise 40M >f/large; cat f/note; cryptview close f
                """)).isEqualTo("kept");
    }

    @Test
    void whatItCannotDoIsSaid() {
        String before = sh("cryptview create c --size 300M --fs-type xfs -d key \"${quick[@]}\"; stat -c %s c");
        refused(1, "does not shrink", "cryptview resize c --size 200M -d key");
        refused(2, "wrong passphrase", "echo wrong | cryptview resize c --size 400M");
        refused(5, "in use", "cryptview mount c m -d key -r; cryptview resize c --size 400M -d key");
        assertThat(sh("cryptview close m; stat -c %s c")).isEqualTo(before);
        assertThat(sh("""
                sudo() { "$@" <key; }; advice=$(cryptview resize c --size 400M -d key 2>&1); eval "${advice#*Run: }"
                cryptview close files
                """)).contains("data blocks changed from 76800 to 102400");
    }
}
