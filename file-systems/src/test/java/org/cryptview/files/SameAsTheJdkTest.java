package org.cryptview.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.CopyOption;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.Shell;
import org.cryptview.storage.MemoryStorage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same seeded operations, on our file system and on the JDK's own, give the same results and the same exceptions. */
@EnabledOnOs(OS.LINUX)
class SameAsTheJdkTest {
    private static final List<String> NAMES = List.of("a", "b", "c", "d.txt");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void operationsOnFiles(int seed) throws IOException {
        Shell.run(folder, "mke2fs -qF -t ext4 -b 1024 image 16M");
        byte[] image = Files.readAllBytes(folder.resolve("image"));
        try (FileSystem ours =
                ContainerFileSystems.open(new MemoryStorage(image), new FileSystemOptions().writable(true))) {
            Player theirs = new Player(Files.createDirectory(folder.resolve("top")), seed);
            Player own = new Player(Files.createDirectory(ours.getPath("/top")), seed);
            Set<String> outcomes = new HashSet<>();
            for (int step = 0; step < 6000; step++) {
                String expected = theirs.play();
                assertThat(own.play()).as("step %d", step).isEqualTo(expected);
                outcomes.add(expected.replaceAll(".*: ", ""));
            }
            assertThat(own.tree()).isEqualTo(theirs.tree());
            assertThat(outcomes)
                    .contains(
                            "NoSuchFileException",
                            "FileAlreadyExistsException",
                            "DirectoryNotEmptyException",
                            "NotLinkException",
                            "done");
        }
        Files.write(folder.resolve("image"), image);
        assertThat(Shell.run(folder, "e2fsck -fn image")).doesNotContain("? no");
    }

    @Test
    void syntaxOfPaths() throws IOException {
        Shell.run(folder, "mkfs.fat -C image 200");
        SplittableRandom random = new SplittableRandom(1);
        try (FileSystem ours = ContainerFileSystems.open(
                new MemoryStorage(Files.readAllBytes(folder.resolve("image"))), new FileSystemOptions())) {
            for (int round = 0; round < 20_000; round++) {
                String one = randomText(random);
                String other = randomText(random);
                assertThat(facts(ours.getPath(one), ours.getPath(other)))
                        .as("'%s' and '%s'", one, other)
                        .isEqualTo(facts(Path.of(one), Path.of(other)));
            }
        }
    }

    private static String randomText(SplittableRandom random) {
        List<String> pieces = List.of("a/", "b/", "../", "./", "/", "a", "..");
        return random.ints(random.nextInt(5), 0, pieces.size())
                .mapToObj(pieces::get)
                .collect(joining());
    }

    private static List<String> facts(Path one, Path other) {
        return Stream.<IOSupplier<Object>>of(
                        one::toString,
                        one::getRoot,
                        one::getFileName,
                        one::getParent,
                        one::getNameCount,
                        one::normalize,
                        one::isAbsolute,
                        () -> one.getName(1),
                        () -> one.subpath(0, 2),
                        () -> one.startsWith(other),
                        () -> one.endsWith(other),
                        () -> one.resolve(other),
                        () -> one.resolveSibling(other),
                        () -> one.relativize(other),
                        () -> Integer.signum(one.compareTo(other)),
                        () -> one.equals(other))
                .map(SameAsTheJdkTest::outcome)
                .toList();
    }

    /** Where the JDK has only an errno, it throws a plain IOException or a FileSystemException, as it happens. */
    private static String outcome(IOSupplier<Object> operation) {
        try {
            return String.valueOf(operation.get());
        } catch (IOException | RuntimeException e) {
            return e.getClass() == FileSystemException.class
                    ? "IOException"
                    : e.getClass().getSimpleName();
        }
    }

    /** Draws all numbers before an operation runs, so that both sides stay in step whatever fails. */
    private static final class Player {
        private final Path top;
        private final SplittableRandom random;

        Player(Path top, int seed) {
            this.top = top;
            this.random = new SplittableRandom(seed);
        }

        String play() {
            Path one = path();
            Path other = path();
            int kind = random.nextInt(24);
            long seed = random.nextLong();
            return "%d %s %s: %s"
                    .formatted(
                            kind,
                            top.relativize(one),
                            top.relativize(other),
                            outcome(() -> kind < 13
                                    ? change(kind, one, other, new SplittableRandom(seed))
                                    : look(kind, one, other, new SplittableRandom(seed))));
        }

        List<String> tree() throws IOException {
            try (Stream<Path> all = Files.walk(top)) {
                return all.map(file -> top.relativize(file) + " " + outcome(() -> describe(file, NOFOLLOW_LINKS))
                                + outcome(() -> Arrays.hashCode(Files.readAllBytes(file))))
                        .sorted()
                        .toList();
            }
        }

        private Object change(int kind, Path one, Path other, SplittableRandom dice) throws IOException {
            switch (kind) {
                case 0, 1 ->
                    Files.createDirectory(
                            one, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwxr-x---")));
                case 2, 3 -> Files.write(one, bytes(dice));
                case 4, 5 -> Files.delete(one);
                case 6 -> Files.createSymbolicLink(one, top.relativize(other));
                case 7 -> Files.createLink(one, other);
                case 8 ->
                    Files.copy(
                            one,
                            other,
                            some(dice, REPLACE_EXISTING, COPY_ATTRIBUTES, NOFOLLOW_LINKS)
                                    .toArray(CopyOption[]::new));
                case 9, 10 -> move(one, other, dice);
                case 11 ->
                    Files.setPosixFilePermissions(
                            one, PosixFilePermissions.fromString(dice.nextBoolean() ? "rwx------" : "rwxr-xr-x"));
                default -> Files.createDirectories(one);
            }
            return "done";
        }

        /** The JDK deletes the target before it finds that a folder cannot move below itself. We do not. */
        private static void move(Path one, Path other, SplittableRandom dice) throws IOException {
            boolean below = Files.isDirectory(one, NOFOLLOW_LINKS)
                    && Files.exists(other, NOFOLLOW_LINKS)
                    && other.getParent().toRealPath().startsWith(one.toRealPath());
            boolean overFolder = Files.isDirectory(other, NOFOLLOW_LINKS);
            // It also has no exception of its own for a folder that is not empty, if the move is atomic.
            Files.move(
                    one,
                    other,
                    (below
                                    ? List.<CopyOption>of()
                                    : overFolder
                                            ? some(dice, REPLACE_EXISTING)
                                            : some(dice, REPLACE_EXISTING, ATOMIC_MOVE))
                            .toArray(CopyOption[]::new));
        }

        private Object look(int kind, Path one, Path other, SplittableRandom dice) throws IOException {
            return switch (kind) {
                case 13 -> Arrays.hashCode(Files.readAllBytes(one));
                case 14 -> describe(one);
                case 15 -> Files.readSymbolicLink(one);
                case 16 -> top.toRealPath().relativize(one.toRealPath());
                case 17 -> Files.isSameFile(one, other) + " " + Files.exists(one) + Files.notExists(other);
                case 18 ->
                    Files.getLastModifiedTime(
                            Files.setLastModifiedTime(one, FileTime.fromMillis(dice.nextLong(1L << 40))));
                case 19 -> names(one);
                default -> useChannel(one, dice);
            };
        }

        private static Object names(Path directory) throws IOException {
            try (Stream<Path> names = Files.list(directory)) {
                return names.map(Path::getFileName).sorted().toList();
            }
        }

        private static Object useChannel(Path file, SplittableRandom dice) throws IOException {
            Set<OpenOption> options = new HashSet<>(
                    some(dice, StandardOpenOption.READ, StandardOpenOption.WRITE, StandardOpenOption.CREATE));
            List<OpenOption> rarer = List.of(
                    StandardOpenOption.APPEND,
                    StandardOpenOption.CREATE_NEW,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    NOFOLLOW_LINKS,
                    StandardOpenOption.DSYNC,
                    StandardOpenOption.SPARSE);
            options.add(rarer.get(dice.nextInt(rarer.size())));
            try (SeekableByteChannel channel = Files.newByteChannel(file, options)) {
                if (Files.isDirectory(file)) {
                    return "a folder";
                }
                List<String> outcomes = new ArrayList<>();
                for (int i = 0; i < 6; i++) {
                    ByteBuffer buffer = ByteBuffer.wrap(bytes(dice));
                    buffer.position(buffer.limit() / 3);
                    outcomes.add(outcome(() -> switch (dice.nextInt(4)) {
                        case 0 ->
                            channel.read(buffer) + " " + buffer.position() + " " + Arrays.hashCode(buffer.array());
                        case 1 -> channel.write(buffer.asReadOnlyBuffer());
                        case 2 -> channel.position(dice.nextInt(-100, 9000)).position();
                        default -> channel.truncate(dice.nextInt(-100, 9000)).size();
                    }));
                }
                return outcomes + " " + channel.position();
            }
        }

        /** The owner's permissions are the same whatever the umask. */
        private static String describe(Path file, LinkOption... options) throws IOException {
            PosixFileAttributes found = Files.readAttributes(file, PosixFileAttributes.class, options);
            return found.isDirectory() + " " + found.isSymbolicLink() + " " + (found.isDirectory() ? 0 : found.size())
                    + PosixFilePermissions.toString(found.permissions()).substring(0, 3);
        }

        private Path path() {
            return top.resolve(random.ints(1 + random.nextInt(5) / 2, 0, NAMES.size())
                    .mapToObj(NAMES::get)
                    .collect(joining("/")));
        }

        private static byte[] bytes(SplittableRandom dice) {
            byte[] bytes = new byte[dice.nextInt(8) == 0 ? 0 : dice.nextInt(5000)];
            dice.nextBytes(bytes);
            return bytes;
        }

        @SafeVarargs
        private static <T> List<T> some(SplittableRandom dice, T... options) {
            List<T> chosen = new ArrayList<>();
            for (T option : options) {
                if (dice.nextBoolean()) {
                    chosen.add(option);
                }
            }
            return chosen;
        }
    }
}
