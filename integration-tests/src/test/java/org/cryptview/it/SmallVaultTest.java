package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** The journal of an ext4 that is made too small for one. */
@LittleCryptography
class SmallVaultTest extends ShellTest {
    private static final String PRELUDE = """
            has_journal() {
              cryptview decrypt $1 plain -d key --force; e2fsck -fn plain >&2 || exit; dumpe2fs -h plain | grep has_journal >&2
            }
            """;

    /** The second resize is killed when tune2fs has done its work. */
    @Test
    void itIsWarnedOfAndAddedOnceThereIsRoom() {
        assertThat(succeeds(PRELUDE + """
                mkdir tree fake; noise 1M >tree/data; cryptview create c --size 4M --from tree -d key "${quick[@]}"
                cryptview resize c --size 6M -d key
                printf '#!/bin/sh\\n%s "$@"; kill -9 $PPID' "$(command -v tune2fs)" >fake/tune2fs; chmod +x fake/*
                PATH=$PWD/fake:$PATH killed command cryptview resize c --size 16M -d key; cryptview unmount run/cryptview/*
                not has_journal c
                cryptview resize c --size 16M -d key; has_journal c; debugfs -R 'cat data' plain | cmp - tree/data
                """).err()).contains("this ext4 has no journal", "still has no journal");
    }

    @Test
    void oneThatWasLeftOutOnPurposeStaysOut() {
        sh(PRELUDE + """
                mke2fs -qt ext2 -b 4096 two 4M; mke2fs -qt ext4 -b 4096 -O ^has_journal four 8M
                for image in two four; do seal $image c; cryptview resize c --size 32M -d key; not has_journal c; done
                """);
    }
}
