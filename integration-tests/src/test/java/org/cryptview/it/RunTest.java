package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** However the command ends, the container is closed. */
@LittleCryptography
class RunTest extends ShellTest {
    private static final String VAULT = """
            cv create c --size 16M -d key "${quick[@]}"
            is_closed() { nothing_is_left >&2 && test -z "$(ls run/cryptview)" && cv ls c -d key >/dev/null; }
            """;

    @Test
    void theCommandHasTheFilesTheCallersVariablesAndItsOwnStatus() {
        assertThat(withUsers(VAULT + """
                status() { "$@" 2>&1 || echo "status $?"; is_closed; }
                printf 'correct horse\\nrest\\n' | LC_ALL=POSIX version=7 status cv run c -- sh -c 'cat >"$CRYPTVIEW_FILES/note"; echo "$LC_ALL $version"; exit 42'
                status cv run c -d key -r -- sh -c 'cat "$CRYPTVIEW_FILES/note"; stat -c %a "$CRYPTVIEW_FILES/.."; env | grep -c -e LC_ALL -e CALLERS'
                status cv run c -d key -- ./missing -f; status cv run c -d key -- ./key; status cv run c -d /dev/null -- true
                """))
                .containsSubsequence(
                        "POSIX 7\nstatus 42\nrest\n700\n0\nstatus 1\n",
                        "cannot run ./missing",
                        "status 127",
                        "status 126",
                        "status 2");
    }

    /** As root, the kernel's driver has the files. */
    @ParameterizedTest
    @CsvSource({"cv", "cryptview"})
    void aChildThatIsLeftInTheFilesIsEndedAndAnotherIsNot(String program) {
        assertThat(withUsers(VAULT + """
                %s run c -d key -- sh -c 'sleep 99 & echo $! >spared; cd "$CRYPTVIEW_FILES"; trap "" TERM; (echo late; exec sleep 99) >note & sleep 0.2' 2>said
                is_closed; kill "$(<spared)"; cat said; cv cat c note -d key 2>&1
                """.formatted(program)))
                .matches("cryptview: warning: ending process [0-9]+ \\(sleep\\), which still uses the files\nlate");
    }

    @Test
    void aCopyInAnotherNamespaceDoesNotKeepItOpen() {
        withUsers(VAULT + "cryptview run c -d key -- sh -c 'unshare -m sleep 99 & sleep 0.5'; eventually is_closed");
    }

    @ParameterizedTest
    @CsvSource({"TERM, '', 7", "HUP, '', 129", "INT, '', 130", "TERM, -, 7", "KILL, '', 137", "KILL, -, 137"})
    void afterASignalAllThatWasWrittenIsThere(String signal, String toTheGroup, int status) {
        assertThat(withUsers(VAULT + """
                echo 'exec 3>"$CRYPTVIEW_FILES/note"; echo kept >&3; trap "sleep 0.3; : >\\"$CRYPTVIEW_FILES/tidied\\"; exit 7" TERM; echo $PPID $$ >ids; while :; do sleep 0.1; done' >job
                set -m; user setsid -w cryptview run c -d key -- sh job & eventually test -s ids; read -r run command <ids
                kill -%s -- %s"$run"; status=0; wait $! || status=$?; eventually is_closed; eventually has_ended "$command"
                [[ %1$s != TERM ]] || cv ls c tidied -d key >&2; [[ %1$s != KILL ]] || status=137; echo $status; cv cat c note -d key 2>&1
                """.formatted(signal, toTheGroup))).isEqualTo(status + "\nkept");
    }
}
