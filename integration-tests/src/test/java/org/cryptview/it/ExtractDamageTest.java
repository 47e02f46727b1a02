package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;

/** {@code extract} on a damaged ext4. The driver's own ExtDamageTest has a row for each field. */
@Quick
class ExtractDamageTest extends ShellTest {
    /** An inode, a leaf of an extent tree and a block of a large folder are spoilt. */
    @Test
    void itGoesOnPastDamageAndListsIt() {
        sh("""
                mkdir -p tree/folder tree/large; seq 20000 >tree/bystander; seq 9000 >tree/file; ln -s file tree/link
                seq -f tree/large/%060g 100 | xargs touch; for block in 0 4 8 12 16 20; do echo a | put tree/scattered ${block}K; done
                mke2fs -qF -t ext4 -b 1024 -N 256 -d tree image 4M; e2fsck -fyD image >&2 || true
                leaf=$(debugfs -R 'stat scattered' image | grep -o 'ETB0):[0-9]*' | cut -d: -f2); names=$(debugfs -R 'bmap large 2' image)
                debugfs -w -R 'sif file mode 0' image; printf x | put image $((leaf * 1024 + 20)); printf x | put image $((names * 1024 + 50))
                seal image c
                """);
        Outcome outcome = run("trap - ERR; cryptview extract c out -d key");
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.err())
                .contains("out/file: ", "out/scattered: ", "out/large: ", "cannot extract 3 files or folders");
        assertThat(sh("cmp tree/bystander out/bystander; ls out; echo $(($(ls out/large | wc -l) > 80))"))
                .isEqualTo("bystander\nfolder\nlarge\nlink\n1");
    }
}
