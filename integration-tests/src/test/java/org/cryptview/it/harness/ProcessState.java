package org.cryptview.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.cryptview.it.harness.LibProcess.LIBC;

import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * This process's streams, environment, umask and working folder. They are changed in the kernel and the C library, so that
 * native code and child processes see them too, and in the copies that the JDK keeps.
 */
final class ProcessState {
    /** The packages whose private fields this and {@link Invocation} use. */
    static final List<String> OPENED_PACKAGES = List.of("java.io", "java.util", "sun.nio.ch", "sun.nio.fs");

    private static final List<FileDescriptor> STREAMS =
            List.of(FileDescriptor.in, FileDescriptor.out, FileDescriptor.err);
    private static final int O_RDWR = 2;

    private final int ownInput = LIBC.dup(0);
    private final int ownError = LIBC.dup(2);
    private final int nothing = LIBC.open("/dev/null", O_RDWR);
    private final Map<String, String> javasEnvironment = writableEnvironment();
    private final Field javasFolder = field(Class.forName("sun.nio.fs.UnixFileSystem"), "defaultDirectory");
    private final Field descriptorNumber = field(FileDescriptor.class, "fd");

    ProcessState() throws ReflectiveOperationException {}

    void adopt(Invocation invocation) throws IOException, ReflectiveOperationException {
        for (int stream = 0; stream < STREAMS.size(); stream++) {
            LIBC.dup2(invocation.descriptors().get(stream), stream);
            // The last command may have closed it.
            descriptorNumber.setInt(STREAMS.get(stream), stream);
        }
        LIBC.umask(invocation.umask());

        if (LIBC.fchdir(invocation.descriptors().get(Invocation.WORKING_FOLDER)) != 0) {
            throw new IOException("cannot enter the client's working folder");
        }
        FileSystem files = FileSystems.getDefault();
        javasFolder.set(
                files,
                Files.readSymbolicLink(Path.of("/proc/self/cwd")).toString().getBytes(UTF_8));

        javasEnvironment.clear();
        javasEnvironment.putAll(invocation.environment());
        javasEnvironment.put("LC_ALL", "C.UTF-8");
        javasEnvironment.remove("LANGUAGE");
        LIBC.clearenv();
        javasEnvironment.forEach((name, value) -> LIBC.setenv(name, value, 1));
    }

    /** Afterwards it keeps no pipe open and no mount busy. */
    void letGo() {
        System.out.flush();
        LIBC.dup2(nothing, 0);
        LIBC.dup2(nothing, 1);
        LIBC.dup2(ownError, 2);
        LIBC.chdir("/");
    }

    /** Waits for the end of the input that this process was started with, on which nothing is ever sent. */
    void awaitEndOfOwnInput() {
        LIBC.read(ownInput, new byte[1], 1);
    }

    @SuppressWarnings("unchecked")
    private static Map<String, String> writableEnvironment() throws ReflectiveOperationException {
        return (Map<String, String>) field(System.getenv().getClass(), "m").get(System.getenv());
    }

    private static Field field(Class<?> type, String name) throws NoSuchFieldException {
        Field field = type.getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }
}
