package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A container that is replaced, deleted or moved while it is open, as sync clients and tidy users do. */
@LittleCryptography
class LostNameTest extends ShellTest {
    private static final String RESCUED =
            "cryptview open c.rescued-*Z out -d key; cat out/before out/after; cryptview close out";

    @ParameterizedTest
    @CsvSource({"cv, raw", "cryptview, raw", "cv, qcow2"})
    void statusAndCloseNameTheCopyThatHasTheWrites(String program, String format) {
        assertThat(withUsers("""
                vault sealed; qemu-img convert -f raw -O %2$s sealed c; chown nobody c; cp c download; theirs=$(sum c)
                %1$s open c f -d key 2>/dev/null; user sh -c 'echo 1 >f/before'; mv download c; user sh -c 'echo 2 >f/after'
                %1$s status f --json 2>/dev/null | grep containerWas | xargs; %1$s close f 2>&1 || echo "exit $?"; nothing_is_left
                test "$(sum c)" = "$theirs"; stat -c '%%U %%a' c.rescued-*
                """.formatted(program, format) + RESCUED)).matches("""
                        containerWas: replaced,
                        cryptview: unmounted, but .*/c was replaced while it was open; .* is .*/c.rescued-[0-9T]+Z
                        hint: .*
                        exit 1
                        nobody 600
                        1
                        2""");
    }

    @ParameterizedTest
    @ValueSource(strings = {"umount f", "kill $pid", "sync -f f; kill -9 $pid; not cryptview close f"})
    void howeverTheMountEndsNothingIsLost(String ending) {
        assertThat(sh("""
                vault c; cryptview open c f -d key; pid=$(daemon_of run/cryptview/*)
                echo 1 >f/before; rm c; echo 2 >f/after; %s; eventually has_ended $pid
                """.formatted(ending) + RESCUED)).isEqualTo("1\n2");
    }

    @Test
    void anExtentOfAnImageIsSavedToo() {
        assertThat(sh("""
                vault c; qemu-img convert -f raw -O vmdk -o subformat=monolithicFlat c vm.vmdk
                cryptview open vm.vmdk f -d key; rm vm-flat.vmdk; echo kept >f/note; not cryptview close f
                mv vm-flat.vmdk.rescued-*Z vm-flat.vmdk; cryptview extract vm.vmdk out -d key; cat out/note
                """)).isEqualTo("kept");
    }

    @Test
    void withNoRoomForTheCopyItStaysOpenUntilThereIs() {
        sh("""
                mkdir small; mount -t tmpfs -o size=50M none small; vault c; cp --sparse=always c small/c
                cryptview open small/c f -d key; head -c 20M /dev/zero >small/filler; echo 1 >f/before; rm small/c
                """);
        refused(1, "cannot be saved: its disk has no room", "cryptview close f");
        assertThat(sh("echo 2 >f/after; rm small/filler; not cryptview close f; mv small/* .; " + RESCUED))
                .isEqualTo("1\n2");
    }

    /** The program that gives the passphrase plays the sync client. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "key add c --new-keyfile key --iter-time 10",
                "resize c --size 32M",
                "format c --force --iter-time 10"
            })
    void aCommandThatWritesInPlaceFailsIfTheFileIsReplacedMeanwhile(String command) {
        Outcome outcome = run("vault c; cp c download; cryptview " + command + " --extpass 'mv download c; cat key'");
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.err()).contains("c was replaced, moved or deleted meanwhile");
    }

    @Test
    void whatWasOnlyMovedOrOnlyReadIsNotCopied() {
        sh("vault c");
        assertThat(succeeds("""
                cryptview mount c m -d key; echo kept | put m/volume.img; mv c d; cryptview close m
                cryptview mount d m -d key; echo again | put m/volume.img; mv d conflict; cp conflict d; not cryptview close m
                cryptview mount d m -d key; rm d; cryptview close m; not ls ./*rescued* 2>/dev/null
                """).err()).matches("""
                        cryptview: unmounted, but .*/d was replaced .* is .*/conflict
                        hint: .*
                        cryptview: warning: .*/d was deleted while it was open; nothing has been written to it
                        """);
    }
}
