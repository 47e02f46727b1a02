package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Unlocking through cryptsetup's real plug-ins, with a TPM and a smart card in software. */
@LittleCryptography
class TokenTest extends ShellTest {
    /** No resource manager stands before this TPM, so what a program leaves in it must be flushed. */
    private static final String TPM = """
            export TPM2TOOLS_TCTI=swtpm:path=$PWD/tpm/socket; tpm=--tpm2-device=$TPM2TOOLS_TCTI
            start_tpm() {
              mkdir tpm; swtpm socket --tpm2 -d --tpmstate dir="$PWD/tpm" --flags not-need-init,startup-clear \\
                --server type=unixio,path="$PWD/tpm/socket",mode=0666 --ctrl type=unixio,path="$PWD/tpm/socket.ctrl",mode=0666
            }
            flush() { for kind in -t -l -s; do tpm2_flushcontext $kind; done; }
            enroll() { PASSWORD=$(<key) systemd-cryptenroll "$tpm" --tpm2-pcrs= "$@"; flush; }
            wrong_pins() { echo $(($(tpm2_getcap properties-variable | awk '/LOCKOUT_COUNTER/ {print $2}'))); }
            exits() { local status=0; "${@:2}" || status=$?; flush; [[ $status == "$1" ]]; }
            """;

    @Test
    void anOrdinaryUserUnlocksAnImageThroughATpmAndAddsAPassphrase() {
        withUsers(TPM + """
                start_tpm; vault c 4M; enroll c; cryptsetup luksKillSlot -q c 0 </dev/null
                truncate -s 24M disk; echo 'start=1M,size=20M' | sfdisk -q disk; put disk 1M <c
                qemu-img convert -O qcow2 disk disk.qcow2; chown nobody disk.qcow2
                exits 0 cv open disk.qcow2 f --token-only "$tpm"; user cat f/hello | cmp - tree/hello; cv close f
                echo added | exits 0 cv key add c --token-id 0 "$tpm" "${quick[@]}"; echo added | cryptsetup open --test-passphrase c
                echo added | cv key test c | grep -x 'Unlocked with key slot 0.'
                echo added | exits 0 cv reencrypt c --force "$tpm"
                exits 0 cv decrypt c out --token-type systemd-tpm2 --token-only "$tpm"; cmp out c.plain
                exits 1 cv key test c --token-only "$tpm.missing" 2>said; grep 'token 0 (systemd-tpm2) has failed' said
                """);
    }

    @Test
    void aWrongPinExitsWith2AndIsTriedOnce() {
        withUsers(TPM + """
                start_tpm; noise 64K >plain; seal plain c
                NEWPIN=1234 enroll c --tpm2-with-pin=yes; NEWPIN=5678 enroll c --tpm2-with-pin=yes --tpm2-pcrs=7
                echo 1234 >pin; exits 0 cv key test c --token-only "$tpm" -d pin | grep 'token 0 (systemd-tpm2) and key slot 1'
                echo 5678 | exits 0 cv key test c --token-id 1 "$tpm"; [[ $(wrong_pins) == 0 ]]
                printf '9\\n9\\n' | exits 2 cv key test c "$tpm" 2>said; grep 'wrong PIN for token 0' said; [[ $(wrong_pins) == 1 ]]
                echo | exits 2 cv key test c --token-only "$tpm"; [[ $(wrong_pins) == 1 ]]
                echo 1234 | exits 1 cv key test c --token-id 0 --token-only "$tpm.missing"
                """);
    }

    private static final String SMART_CARD = """
            export SOFTHSM2_CONF=$PWD/hsm.conf; mkdir hsm; echo "directories.tokendir = $PWD/hsm" >hsm.conf
            softhsm2-util --init-token --free --label cryptview-test --pin 1234 --so-pin 12345678
            openssl req -x509 -newkey rsa:2048 -nodes -keyout private.pem -outform der -out certificate -subj /CN=test
            softhsm2-util --import private.pem --token cryptview-test --label key --id 01 --pin 1234
            pkcs11-tool --module /usr/lib/softhsm/libsofthsm2.so --token-label cryptview-test -l --pin 1234 -w certificate -y cert --id 01
            noise 64K >plain; seal plain c
            PIN=1234 PASSWORD=$(<key) systemd-cryptenroll --pkcs11-token-uri=pkcs11:token=cryptview-test c
            """;

    @Test
    void anOrdinaryUserUnlocksThroughASmartCard() {
        withUsers(SMART_CARD + """
                chown -R nobody hsm
                echo 1234 | cv decrypt c - --token-only | cmp - plain
                status=0; echo 4321 | cv key test c --token-only || status=$?; [[ $status == 2 ]]
                """);
    }

    /** Each plug-in has functions of the same names, and calls one of its own. */
    @Test
    void aSecondKindOfTokenWorksAfterTheFirstHasFailed() {
        assertThat(sh(TPM + SMART_CARD + """
                start_tpm; enroll c; cryptsetup token export c --token-id 0 >card; cryptsetup token remove c --token-id 0
                cryptsetup token import c --token-id 2 <card
                echo 1234 | cryptview key test c --token-only "$tpm.missing" | tail -n1
                """)).contains("Unlocked with token 2 (systemd-pkcs11)");
    }

    @Test
    void aTerminalTriesTheTokenFirstAndThenAsksForAPassphrase() {
        sh(SMART_CARD);
        String test = "SOFTHSM2_CONF=$PWD/hsm.conf cryptview key test c";
        assertThat(onTerminal(test, "PIN for token 0", "1234\\n")).contains("Unlocked with token 0", "status 0");
        assertThat(onTerminal(test, "PIN for token 0", "1\\n", "Passphrase for c", "correct horse\\n"))
                .contains("is incorrect", "wrong PIN", "Unlocked with key slot 0", "status 0");
    }

    @Test
    void aTokenWithoutAPluginIsExplained() {
        format("--size 1M");
        refused(1, "has no token", "cryptview key test c --token-only");
        sh("""
                for type in ../../../../tmp/x ssh-missing systemd-future systemd-fido2; do
                  echo '{"type":"'$type'","keyslots":["0"]}' | cryptsetup token import c --disable-external-tokens
                done
                clevis luks bind -y -d c -k key null '{}'
                """);
        String test = "cryptview key test c --token-only --token-id ";
        refused(1, "can be no plug-in's name", test + 0);
        refused(1, "libcryptsetup-token-ssh-missing.so, which is not installed", test + 1);
        refused(1, "install the package systemd-cryptsetup", test + 2);
        refused(1, "the plug-in refuses token 3 (systemd-fido2)", test + 3);
        assertThat(sh("not " + test + "4 2>said; eval \"cryptview key test c $(sed -n 's/^hint: add //p' said)\""))
                .isEqualTo("Unlocked with key slot 1.");
    }
}
