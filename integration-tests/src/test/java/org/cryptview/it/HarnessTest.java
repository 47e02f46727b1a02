package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the other tests count on: that prelude.sh tells a refusal from a crash, and which commands get a process. */
@Quick
class HarnessTest extends ShellTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            not false                                                | 0
            not grep absent key                                      | 0
            not true                                                 | 1
            not sh -c 'kill -SEGV $$'                                | 1
            not sh -c 'echo cryptview: internal error: x >&2; exit 1' | 1
            not no-such-program                                      | 1
            not grep word absent                                     | 1
            killed sh -c 'kill -KILL $$'                             | 0
            killed sh -c 'kill -SEGV $$'                             | 1
            killed false                                             | 1
            """)
    void aCrashIsNoRefusal(String script, int status) {
        assertThat(run("ulimit -c 0; " + script).status()).isEqualTo(status);
    }

    /** The program that gives the secret is a child of whatever runs the command. */
    @Test
    void commandsShareAProcessUnlessTheyNeedTheirOwn() {
        format("--size 1M");
        assertThat(sh("""
                test=(key test c --extpass 'echo $PPID >>processes; echo "$WORD $(umask)" >>seen; cat key')
                export WORD=one; umask 027; cryptview "${test[@]}" >&2; umask 077; WORD=two cryptview "${test[@]}" >&2
                command cryptview "${test[@]}" >&2; TMPDIR=$PWD cryptview "${test[@]}" >&2
                uniq -c processes | awk '{print $1}' | xargs; head -n2 seen
                """)).isEqualTo("2 1 1\none 0027\ntwo 0077");
    }
}
