package org.cryptview.container;

import java.io.IOException;

/**
 * Turns a header into that of another format. The data, the keys and the UUID stay as they are.
 *
 * <p>The caller keeps other writers away from the header, from planning this until it has run.
 */
public interface Conversion {
    /** Whether a crash at any point leaves a container that opens. If not, the header should be saved first. */
    boolean survivesCrash();

    /** Writes and syncs. The container must then be opened anew. */
    void run() throws IOException;
}
