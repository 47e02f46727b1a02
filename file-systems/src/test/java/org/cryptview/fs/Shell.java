package org.cryptview.fs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs the file systems' own tools. */
public final class Shell {
    /** An ordinary user's PATH lacks these. */
    private static final String TOOLS =
            "/usr/sbin:/sbin:/opt/homebrew/sbin:/opt/homebrew/opt/e2fsprogs/sbin:/usr/local/opt/e2fsprogs/sbin";

    private Shell() {}

    /** Returns what a script has printed. Each of its commands must succeed. */
    public static String run(Path folder, String script) throws IOException {
        Path complaints = folder.resolve("complaints");
        Process shell = new ProcessBuilder("bash", "-ec", "PATH=$PATH:" + TOOLS + "; " + script)
                .directory(folder.toFile())
                .redirectInput(new File("/dev/null"))
                .redirectError(complaints.toFile())
                .start();
        String said = new String(shell.getInputStream().readAllBytes(), UTF_8).strip();
        assertThat(shell.onExit().join().exitValue())
                .as("%s%n%s", said, new String(Files.readAllBytes(complaints), UTF_8))
                .isZero();
        return said;
    }
}
