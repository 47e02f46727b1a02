package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

/** The commands that retire a secret name the snapshots and backing files that keep it. */
@LittleCryptography
class OldSecretTest extends SourceTest {
    @Test
    void eachCommandNamesWhatItDoesNotReach() {
        sh("""
                noise 64K >plain; seal plain base --offset 4096; cryptview header backup base saved; cp base alone
                qemu-img create -qf qcow2 -b base -F raw vm; qemu-img snapshot -c fresh-install vm; printf new >new
                names() { cryptview "$@" 2>said; grep "internal snapshot 'fresh-install', the backing file $PWD/base;" said; }
                names key change vm -d key --new-keyfile new "${quick[@]}"
                names key remove vm -d new --force
                names header restore vm saved --force
                names reencrypt vm -d key --force
                cryptview key change alone -d key --new-keyfile new "${quick[@]}" 2>said; test ! -s said
                cryptview key remove base -d key --force --write-base-image 2>said; grep "the snapshot $PWD/vm" said
                """);
    }

    @Test
    void everySnapshotAndParentIsFound() throws IOException {
        make("""
                qemu-img create -qf vmdk a.vmdk 1M; qemu-img create -qf vmdk -b a.vmdk -F vmdk b.vmdk
                qemu-img create -qf qcow2 -b b.vmdk -F vmdk c; for n in {1..18}; do qemu-img snapshot -c "day $n" c; done
                """);
        assertThat(source("b.vmdk", false).earlierStates()).containsExactly("the backing file " + folder + "/a.vmdk");
        assertThat(source("c", false).earlierStates())
                .hasSize(19)
                .endsWith(
                        "the internal snapshot 'day 16'",
                        "2 more that 'qemu-img snapshot -l' lists",
                        "the backing file " + folder + "/b.vmdk",
                        "the backing file " + folder + "/a.vmdk");
    }
}
