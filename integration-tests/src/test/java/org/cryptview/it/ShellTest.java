package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.cryptview.it.harness.FewTestsAtOnce;
import org.cryptview.it.harness.KernelShell;
import org.cryptview.it.harness.Outcome;
import org.cryptview.it.harness.Sandbox;
import org.cryptview.it.harness.Workspace;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Tests that type commands as a user would. Each has a folder of its own, with the key file {@code key} in it. Its scripts
 * can use prelude.sh, and run as root unless it is {@link Quick}.
 */
@ExtendWith(FewTestsAtOnce.class)
abstract class ShellTest {
    static final Path ROOT = Workspace.ROOT;

    Path folder;
    private Sandbox sandbox;
    private boolean mayUseKernel;

    @BeforeEach
    void makeFolder(TestInfo test) throws IOException {
        folder = Workspace.newFolder();
        Files.writeString(folder.resolve("key"), "correct horse");
        sandbox = Sandbox.take(!test.getTags().contains(Quick.TAG));
        mayUseKernel = test.getTags().contains(OnKernel.TAG);
    }

    @AfterEach
    void cleanUp() {
        sandbox.giveBack(folder);
    }

    /** Runs a script that must succeed, and returns its output. */
    String sh(String script) {
        return succeeds(script).out().strip();
    }

    Outcome succeeds(String script) {
        return run(script).checked(script);
    }

    /** Runs a command that must fail with this code, no output, one line that names the cause, and perhaps a hint. */
    void refused(int status, String message, String command) {
        Outcome outcome = run("trap - ERR; " + command);
        assertThat(outcome.err()).as(command).contains(message).matches("cryptview: .*\n(hint: .*\n)?");
        assertThat(outcome.status()).as(command).isEqualTo(status);
        assertThat(outcome.out()).as(command).isEmpty();
    }

    /** Makes the container {@code c}, with quick key slots. */
    void format(String options) {
        sh("cryptview format c -d key \"${quick[@]}\" " + options);
    }

    /** Runs a script in the home folder of the user "nobody". There {@code cv} is that user's cryptview. */
    String withUsers(String script) {
        sandbox.serveNobody();
        return sh(". \"$RESOURCES/as-user.sh\"\n" + script);
    }

    /** Runs a command under script(1). The dialogue alternates what to wait for with what to type. */
    String onTerminal(String command, String... dialogue) {
        write("command", command + "; echo \"status $?\"; stty -a | grep -o -- '-*echo '");
        StringBuilder script = new StringBuilder("""
                rm -f keys; mkfifo keys; export quick_options="${quick[*]}"; : >screen
                set -m; script -qfec 'exec bash -c "trap : INT; . ./command"' /dev/null <keys >screen & exec 7>keys
                seen=0
                shown() { tail -c +$((seen + 1)) screen | grep -F "$1" >/dev/null; }
                """);
        for (int i = 0; i < dialogue.length; i += 2) {
            script.append("eventually shown \"%s\"; seen=$(stat -c %%s screen); printf '%s' >&7\n"
                    .formatted(dialogue[i], dialogue[i + 1]));
        }
        return sh(script + "wait $!; tr -d '\\r' <screen");
    }

    /** Runs a script on a kernel that has dm-crypt, in this test's folder. */
    String onKernel(String script) {
        assertThat(mayUseKernel).as("the test is marked @OnKernel").isTrue();
        return KernelShell.run(given("CRYPTVIEW_KERNEL_SHELL"), folder, script)
                .checked(script)
                .out()
                .strip();
    }

    static Path samples() {
        return given("CRYPTVIEW_SAMPLES");
    }

    static Path given(String variable) {
        String value = System.getenv(variable);
        assumeTrue(value != null, variable + " is not set");
        return value.contains("/") ? ROOT.resolve(value) : Path.of(value);
    }

    void write(String name, String text) {
        try {
            Files.writeString(folder.resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The script has no terminal and no input. On a busy machine any command may say that it waits, so that is left out. */
    Outcome run(String script) {
        boolean isLight = getClass().isAnnotationPresent(LittleCryptography.class);
        return sandbox.run(folder, isLight ? List.of(Sandbox.WITHOUT_OPTIMISING) : List.of(), script)
                .without("cryptview: still waiting for .*\n");
    }
}
