package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** The kernel's write cache beneath ntfs-3g: where it is used, and that no write is lost in it unheard. */
@LittleCryptography
class WriteCacheTest extends ShellTest {
    private static final String TOOLS = """
            echo user_allow_other >/etc/fuse.conf
            ntfs() { truncate -s 16M image; mkntfs -qFf image 2>/dev/null; seal image c; }
            is_cached() { grep -q 'write cache' .local/state/cryptview/daemon.log; }
            holds() { cryptview decrypt "$1" plain -d key --force; ntfscat plain "$2" | cmp - "$2"; }
            kill_daemon() { daemon=$(pgrep -u nobody -f 'cryptview.jar --daemon' --ns $$ --nslist mnt); kill "$1" "$daemon"; eventually has_ended "$daemon"; }
            """;

    @Test
    void whatWasSyncedOutlivesAKillAndWhatWasNotOutlivesAShutdown() {
        withUsers(TOOLS + """
                ntfs; noise 3M >synced; noise 3M >unsynced; cp -p c again
                cv open c f -d key; is_cached; user dd if=synced of=f/synced bs=1M conv=fsync; kill_daemon -KILL; unmount_all
                holds c synced
                cv open again g -d key; user cp unsynced g; kill_daemon -TERM; holds again unsynced
                """);
    }

    @Test
    void mountWritesThroughWithOrWithoutAFileSystem() {
        withUsers(TOOLS + """
                ntfs; cv mount c m -d key --fs f; not is_cached
                before=$(sum c); noise 4K | user dd of=m/volume.img bs=4K seek=3000 conv=notrunc; test "$(sum c)" != "$before"
                cv unmount m
                """);
    }

    @Test
    void aFullDiskFailsEverySyncAndTheClosing() {
        assertThat(withUsers(TOOLS + """
                mkdir small; mount -t tmpfs -o size=8M,mode=777 none small
                cv format small/c --size 32M --offset 2048 -d key "${quick[@]}"
                cv mount small/c m -d key; user mkntfs -qFf m/volume.img >&2; cv unmount m
                cv open small/c f -d key; is_cached
                noise 16M | user dd of=f/large bs=1M iflag=fullblock status=none
                not user sync f/large 2>&1; not user sync f/large 2>&1; not cv close f 2>&1; not is_mounted f
                """))
                .matches("(?s)(sync: error syncing 'f/large': [^\n]*\n){2}cryptview: unmounted, but .*");
    }

    @Test
    void withoutAnySyncTheClosingStillTellsOfAWriteIntoAHiddenVolume() {
        sh("""
                with_hidden_volume c 12M 4M; noise 4M >secret
                echo outer | cryptview mount c m --type tcrypt; mkntfs -qFf m/volume.img 2>/dev/null; cryptview unmount m
                echo inner | cryptview mount c m --type tcrypt --tcrypt-hidden; get secret 0 3M | put m/volume.img; cryptview unmount m
                printf 'outer\\ninner\\n' | cryptview open c f --type tcrypt --protect-hidden --driver ntfs-3g
                grep 'write cache' state/cryptview/daemon.log; noise 8M >f/large
                """);
        refused(1, "the last writes may not be on disk", "cryptview close f");
        sh("echo inner | cryptview decrypt c plain --type tcrypt --tcrypt-hidden; cmp -n 3M plain secret");
    }
}
