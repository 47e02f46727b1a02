package org.cryptview.ffi;

import static java.util.Objects.requireNonNull;

import com.kenai.jffi.Library;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import jnr.ffi.LibraryLoader;
import org.cryptview.error.UnsupportedException;

/** Loads C libraries through jnr-ffi. */
public final class NativeLibraries {
    public static final boolean IS_MAC = System.getProperty("os.name").startsWith("Mac");

    /** jnr-ffi unloads a library that nothing refers to. */
    private static final Map<Class<?>, Object> KEPT = new HashMap<>();

    private static final Map<Path, Library> PLUG_INS = new HashMap<>();

    private NativeLibraries() {}

    /** Binds a library that only some containers need, in the first of its versions that is installed. */
    public static synchronized <T> T require(
            Class<T> binding, String library, List<Integer> versions, String debianPackage, String container)
            throws UnsupportedException {
        return require(
                binding,
                versions.stream()
                        .flatMap(version -> fileNames(library, version).stream())
                        .toList(),
                () -> new UnsupportedException(
                        "opening " + container + " needs " + library + ", which is not installed",
                        "install the package " + (IS_MAC ? library : debianPackage)));
    }

    /** Binds the first of the named libraries that is installed, once for all callers. */
    public static synchronized <T> T require(
            Class<T> binding, List<String> names, Supplier<UnsupportedException> missing) throws UnsupportedException {
        if (!KEPT.containsKey(binding)) {
            KEPT.put(binding, load(binding, names).orElseThrow(missing));
        }
        return binding.cast(requireNonNull(KEPT.get(binding)));
    }

    /** What a library may be called. macOS does not search the folders of Homebrew and MacPorts by itself. */
    public static List<String> fileNames(String library, int version) {
        return IS_MAC
                ? Stream.of("/opt/homebrew", "/usr/local", "/opt/local")
                        .map(prefix -> prefix + "/lib/" + library + "." + version + ".dylib")
                        .toList()
                : List.of(library + ".so." + version);
    }

    /** Binds the first of the named libraries that is installed. */
    public static <T> Optional<T> load(Class<T> binding, List<String> names) throws UnsupportedException {
        checkNativeCodeRuns();
        return names.stream().flatMap(name -> load(binding, name).stream()).findFirst();
    }

    /**
     * Binds one of several libraries that export the same names. jnr-ffi would load it with RTLD_GLOBAL, and each later one
     * would then call the first one's functions for its own. But it takes a library that jffi has loaded as it is.
     */
    public static synchronized <T> Optional<T> loadPlugIn(Class<T> binding, Path file) throws UnsupportedException {
        checkNativeCodeRuns();
        Library library = PLUG_INS.computeIfAbsent(
                file, name -> Library.getCachedInstance(name.toString(), Library.LAZY | Library.LOCAL));
        return library == null ? Optional.empty() : load(binding, file.toString());
    }

    /** Binding a function takes milliseconds. This leaves each to its first call, for a library of which few will be needed. */
    public static <T> Optional<T> loadLazily(Class<T> binding, List<String> names) throws UnsupportedException {
        checkNativeCodeRuns();
        boolean isThere = Library.getCachedInstance(names.get(0), Library.LAZY | Library.LOCAL) != null;
        return isThere ? Optional.of(LibraryLoader.create(binding).load(names.get(0))) : load(binding, names);
    }

    private static <T> Optional<T> load(Class<T> binding, String name) {
        try {
            return Optional.of(LibraryLoader.create(binding).failImmediately().load(name));
        } catch (UnsatisfiedLinkError notInstalled) {
            return Optional.empty();
        }
    }

    private static void checkNativeCodeRuns() throws UnsupportedException {
        try {
            // Without its native part, jnr-ffi hands out a runtime that fails only when it is used.
            jnr.ffi.Runtime.getSystemRuntime().getMemoryManager();
        } catch (LinkageError e) {
            throw new UnsupportedException(
                    "cannot load native code: neither cryptview's own folder nor the temporary folder "
                            + System.getProperty("java.io.tmpdir") + " allows execution",
                    "set TMPDIR to a folder that does; in Docker, add --tmpfs /tmp:exec");
        }
    }
}
