package org.cryptview.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Tests that type commands as a user would. Each has a folder of its own, with the key file {@code key} in it. */
abstract class ShellTest {
    static final Path ROOT = Path.of(System.getProperty("project.root"));
    private static final Path PRELUDE = ROOT.resolve("integration-tests/src/test/resources/prelude.sh");

    private static String installed;

    Path folder;

    /** How a script ended. */
    record Outcome(int status, String out, String err) {}

    @BeforeEach
    void makeFolder() throws IOException {
        folder = Files.createTempDirectory("cryptview-test").toRealPath();
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
        Files.writeString(folder.resolve("key"), "correct horse");
    }

    @AfterEach
    void cleanUp() {
        sh("clean_up");
    }

    /** Runs a script that must succeed, and returns its output. */
    String sh(String script) {
        return succeeds(script).out().strip();
    }

    Outcome succeeds(String script) {
        Outcome outcome = run(script);
        assertThat(outcome.status())
                .as("%s%n%s%s", script, outcome.out(), outcome.err())
                .isZero();
        return outcome;
    }

    /** Runs a command that must fail with this code, no output, one line that names the cause, and perhaps a hint. */
    void refused(int status, String message, String command) {
        Outcome outcome = run("trap - ERR; " + command);
        // On a busy machine, any command may have had to wait.
        assertThat(outcome.err().replaceAll("cryptview: still waiting for .*\n", ""))
                .as(command)
                .contains(message)
                .matches("cryptview: .*\n(hint: .*\n)?");
        assertThat(outcome.status()).as(command).isEqualTo(status);
        assertThat(outcome.out()).as(command).isEmpty();
    }

    /** Makes the container {@code c}, with quick key slots. */
    void format(String options) {
        sh("cryptview format c -d key \"${quick[@]}\" " + options);
    }

    /**
     * Runs a script in a mount namespace where the user "nobody" has FUSE and a home folder, in which the script starts.
     * There {@code cv} is that user's cryptview.
     */
    String withUsers(String script) {
        write("inner.sh", """
        . "$ROOT/integration-tests/src/test/resources/prelude.sh"
        . "$ROOT/integration-tests/src/test/resources/as-user.sh"
        """ + script);
        return sh("INSTALLED=" + installed() + " isolated bash inner.sh");
    }

    /** A copy of the program that all users can reach. It serves all tests, so that its classes are archived only once. */
    private String installed() {
        synchronized (ShellTest.class) {
            if (installed == null) {
                installed = sh("""
        copy=$(mktemp -d); mkdir "$copy/bin"; cp "$ROOT/bin/cryptview" "$copy/bin"
        cp -a "$ROOT/fuse-mount/target/lib" "$copy"; "$copy/bin/cryptview" --version >&2
        chmod -R a+rX "$copy"; chown -R --reference=. "$copy"; echo "$copy"
        """);
                Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(new File(installed))));
            }
            return installed;
        }
    }

    private static void delete(File file) {
        Stream.ofNullable(file.listFiles()).flatMap(Stream::of).forEach(ShellTest::delete);
        assertThat(file.delete()).isTrue();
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
        Path shell = given("CRYPTVIEW_KERNEL_SHELL");
        write("kernel.sh", "set -eu\n" + script);
        return sh(shell + " kernel.sh");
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

    /** The script has no terminal and no input. Its output goes to files, which background jobs cannot hold up. */
    Outcome run(String script) {
        List<String> command =
                new ArrayList<>(System.getProperty("user.name").equals("root") ? List.of() : List.of("sudo", "-nE"));
        String path = ROOT.resolve("bin") + ":" + System.getenv("PATH") + ":/usr/sbin:/sbin";
        command.addAll(List.of("env", "PATH=" + path, "ROOT=" + ROOT));
        if (getClass().isAnnotationPresent(LittleCryptography.class)) {
            command.add("CRYPTVIEW_JAVA_OPTIONS=-XX:TieredStopAtLevel=1");
        }
        command.addAll(List.of("setsid", "-w", "timeout", "-k", "5", "300"));
        try {
            Path text = Files.writeString(Files.createTempFile("script", ""), ". '" + PRELUDE + "'\n" + script);
            Path out = Files.createTempFile("out", "");
            Path err = Files.createTempFile("err", "");
            command.addAll(List.of("bash", text.toString()));
            int status = new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectInput(new File("/dev/null"))
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start()
                    .waitFor();
            Files.delete(text);
            return new Outcome(status, take(out), take(err));
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String take(Path file) throws IOException {
        String text = new String(Files.readAllBytes(file), UTF_8);
        Files.delete(file);
        return text;
    }
}
