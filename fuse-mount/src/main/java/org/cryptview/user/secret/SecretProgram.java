package org.cryptview.user.secret;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.IntStream;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;

/** Takes a secret from the first line that a program prints. */
final class SecretProgram {
    private SecretProgram() {}

    /** It may ask the user itself, and what it complains of is shown as it comes. The command may hold the secret, so it is not. */
    static Secret ask(String command, boolean inputIsFree) throws IOException {
        Process process = new ProcessBuilder("/bin/sh", "-c", command)
                .redirectInput(
                        inputIsFree
                                ? ProcessBuilder.Redirect.INHERIT
                                : ProcessBuilder.Redirect.from(new File("/dev/null")))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try (InputStream output = process.getInputStream();
                Secret all = SecretReader.upTo(output, "the program's output", SecretReader.LONGEST + 1)) {
            int status = process.onExit().join().exitValue();
            if (status != 0) {
                throw new UnsupportedException("the program that gives the secret failed with status " + status);
            }
            int end = IntStream.range(0, all.length())
                    .filter(at -> all.bytes()[at] == '\n')
                    .findFirst()
                    .orElse(all.length());
            if (all.length() == 0) {
                throw new UnsupportedException("the program that gives the secret printed nothing");
            }
            return all.slice(0, end);
        } finally {
            process.destroy();
        }
    }
}
