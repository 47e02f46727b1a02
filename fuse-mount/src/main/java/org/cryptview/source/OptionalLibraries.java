package org.cryptview.source;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.NativeLibraries;

/** Loads the libraries that only some sources need. Each is kept, since jnr-ffi unloads one that nothing refers to. */
public final class OptionalLibraries {
    private static final Map<Class<?>, Object> LOADED = new HashMap<>();

    private OptionalLibraries() {}

    /**
     * Binds {@code library} in the first of its {@code versions} that is installed.
     *
     * @param source what it is needed for
     */
    public static synchronized <T> T load(
            Class<T> binding, String library, List<Integer> versions, String debianPackage, String source)
            throws UnsupportedException {
        if (!LOADED.containsKey(binding)) {
            List<String> names = versions.stream()
                    .flatMap(version -> isMac()
                            ? Stream.of("/opt/homebrew", "/usr/local", "/opt/local")
                                    .map(prefix -> prefix + "/lib/" + library + "." + version + ".dylib")
                            : Stream.of(library + ".so." + version))
                    .toList();
            LOADED.put(
                    binding,
                    NativeLibraries.load(binding, names)
                            .orElseThrow(() -> new UnsupportedException(
                                    "opening " + source + " needs " + library + ", which is not installed",
                                    "install the package " + (isMac() ? library : debianPackage))));
        }
        return binding.cast(Objects.requireNonNull(LOADED.get(binding)));
    }

    public static boolean isMac() {
        return System.getProperty("os.name").startsWith("Mac");
    }
}
