package org.cryptview.container;

import java.util.Map;
import java.util.TreeMap;

/** A key derivation function with its cost, as a header states it. */
public sealed interface Kdf {
    /** The name that cryptsetup gives it. */
    String name();

    /** The parameters, by camel-case name. */
    Map<String, Object> details();

    /** PBKDF2 with HMAC. The hash may be one that cryptview does not know. */
    record Pbkdf2(String hash, long iterations) implements Kdf {
        @Override
        public String name() {
            return "pbkdf2";
        }

        @Override
        public Map<String, Object> details() {
            return new TreeMap<>(Map.of("hash", hash, "iterations", iterations));
        }
    }

    /** Argon2, or with an unknown name a function that cryptview cannot run. */
    record MemoryHard(String name, long passes, long memoryKiB, long lanes) implements Kdf {
        @Override
        public Map<String, Object> details() {
            return new TreeMap<>(Map.of("iterations", passes, "kibibytes", memoryKiB, "lanes", lanes));
        }
    }
}
