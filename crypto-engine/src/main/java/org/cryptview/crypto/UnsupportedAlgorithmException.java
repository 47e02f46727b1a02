package org.cryptview.crypto;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;

/** A cipher, hash or size that the engine does not offer. The message names the bad value and the good ones. */
public final class UnsupportedAlgorithmException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /** Refuses with a message for the user. */
    public UnsupportedAlgorithmException(String message) {
        super(message);
    }

    /** Refuses {@code name} as a {@code kind} (such as "hash"), and lists the {@code known} ones. */
    public UnsupportedAlgorithmException(String kind, String name, Object[] known) {
        this("unknown " + kind + " '" + name + "' (known: "
                + Arrays.stream(known).map(Object::toString).collect(joining(", ")) + ")");
    }
}
