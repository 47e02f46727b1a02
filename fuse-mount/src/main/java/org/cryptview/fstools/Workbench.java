package org.cryptview.fstools;

import java.io.IOException;
import java.util.List;
import org.apache.commons.io.function.IOFunction;
import org.cryptview.user.Failure;
import org.cryptview.user.User;

/**
 * Lets programs work on a volume.
 *
 * @param container what messages call it
 * @param runner runs a command, with a file that shows the volume as its last argument. It fails if a read or a write does.
 */
public record Workbench(String container, User user, IOFunction<List<String>, Outcome> runner) {
    /** How a program has ended, and what it has printed. */
    public record Outcome(String program, int status, String words) {
        public Failure failure(String hint) {
            return new Failure(
                    program + " failed: " + (words.isEmpty() ? "it ended with status " + status : words), hint);
        }
    }

    /** A program takes a failure of the disk for damage, so then its verdict does not count, and this fails with the hint. */
    public Outcome run(List<String> command, String hint) throws IOException {
        try {
            return runner.apply(command);
        } catch (IOException e) {
            throw new Failure(command.get(0) + " could not work on " + container + ": " + Failure.reason(e), hint);
        }
    }

    /** The same for one that must end with status 0. */
    public void succeed(List<String> command, String hint) throws IOException {
        Outcome outcome = run(command, hint);
        if (outcome.status() != 0) {
            throw outcome.failure(hint);
        }
    }
}
