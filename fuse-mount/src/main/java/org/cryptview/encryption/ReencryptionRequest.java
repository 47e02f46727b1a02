package org.cryptview.encryption;

import java.nio.file.Path;
import java.util.List;
import org.cryptview.container.ReencryptionOptions;

/**
 * What the user has said about a re-encryption.
 *
 * @param otherKeyFiles the secrets of further key slots
 */
public record ReencryptionRequest(ReencryptionOptions options, Steps steps, List<Path> otherKeyFiles, boolean force) {
    /** How much of the work is to be done. */
    public enum Steps {
        ALL,
        INIT_ONLY,
        RESUME_ONLY
    }
}
