package org.cryptview;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.cryptview.cli.Cryptview;
import org.cryptview.error.UnsupportedException;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.user.ExitCode;

/** Goes through the usual work without mounting anything, so that the launcher learns which classes to archive. */
final class ClassArchiveRehearsal {
    private ClassArchiveRehearsal() {}

    static ExitCode run() throws IOException {
        Path folder = Files.createTempDirectory("cryptview");
        Path container = folder.resolve("container");
        Path key = Files.writeString(folder.resolve("key"), "rehearsal");
        Path files = Files.createDirectory(folder.resolve("files"));
        Files.writeString(files.resolve("file"), "rehearsal");
        try {
            for (String command : List.of(
                    "format CONTAINER --size 1M -d KEY --pbkdf-force-iterations 1000 --type luks1",
                    "key test CONTAINER -d KEY",
                    "format CONTAINER --size 1M -d KEY --pbkdf-force-iterations 4 --pbkdf-memory 32 --force",
                    "info CONTAINER --json",
                    "decrypt CONTAINER - -d KEY",
                    "create CONTAINER --from FILES -d KEY --pbkdf-force-iterations 4 --pbkdf-memory 32 --force",
                    "put CONTAINER KEY / -d KEY",
                    "ls CONTAINER -l -d KEY",
                    "cat CONTAINER file -d KEY",
                    "extract CONTAINER - -d KEY",
                    "extract CONTAINER FILES -d KEY --force",
                    // These three fail, but only after loading most of their classes.
                    "mount CONTAINER FOLDER -d KEY --keyfile-size 1",
                    "mount CONTAINER FOLDER -d KEY --keyfile-size 1 --foreground",
                    "unmount KEY",
                    "status")) {
                Map<String, Path> names =
                        Map.of("CONTAINER", container, "FILES", files, "KEY", key, "FOLDER", folder.resolve("open"));
                Cryptview.run(Stream.of(command.split(" "))
                        .map(word -> names.containsKey(word) ? names.get(word).toString() : word)
                        .toArray(String[]::new));
            }
            loadOwnClasses();
            VolumeMount.warmUp();
            Platform.current().mounting().checkFuse(FuseAccess.OWNER);
        } catch (UnsupportedException noFuseHere) {
            return ExitCode.SUCCESS;
        } finally {
            PrivateFiles.deleteTree(folder.toFile());
        }
        return ExitCode.SUCCESS;
    }

    /** Among them are those that only a real mount would reach. */
    private static void loadOwnClasses() throws IOException {
        try (JarFile jar = new JarFile(System.getProperty("java.class.path"))) {
            for (JarEntry entry : Collections.list(jar.entries())) {
                String name = entry.getName().replace('/', '.');
                if (name.startsWith("org.cryptview.") && name.endsWith(".class")) {
                    Class.forName(Main.class.getModule(), name.substring(0, name.lastIndexOf('.')));
                }
            }
        }
    }
}
