package org.cryptview.user;

import java.io.IOException;
import java.util.OptionalLong;
import org.cryptview.crypto.Secret;

/** Whoever runs the command. What lies below the commands tells and asks only through this. */
public interface User {
    /** A line as it is. */
    void tell(String line);

    void warn(String line);

    /** A line that the next one replaces, shown only on a terminal. An empty one clears it. */
    void progress(String line);

    /** A bar with a rate, shown only on a terminal. */
    ProgressMeter meter(String task, OptionalLong totalBytes);

    /** Whether there is a terminal to ask on, wherever the streams lead. */
    boolean canBeAsked();

    /** Reads a line without showing it. */
    Secret askSecret(String prompt) throws IOException;

    /**
     * Returns only if the user lets something be destroyed, by {@code --force} or by answering.
     *
     * @param refusal the exit code if not
     * @param danger what would be lost, as a statement
     */
    void confirm(boolean forced, ExitCode refusal, String danger) throws IOException;
}
