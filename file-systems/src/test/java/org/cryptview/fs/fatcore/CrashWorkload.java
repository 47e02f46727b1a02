package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;

/**
 * Random operations, and what each promises for a crash. Every second byte of a file is a tag of its own, so bytes of another file,
 * or of a cluster's earlier life, show.
 */
final class CrashWorkload {
    /** What the free clusters hold at first. It is no tag. */
    static final byte NOISE = (byte) 0xee;

    private static final int TAGS = 100;

    private final Vfs files;
    private final Random random;
    private final Map<String, Model> byPath = new TreeMap<>();
    private final List<String> folders = new ArrayList<>(List.of(""));

    /** Synced files that have been replaced since, and whose names must still be there. */
    private final Set<String> replaced = new HashSet<>();

    private final List<FileId> openWithoutName = new ArrayList<>();
    private int made;

    /** One of the paths leads to a file that begins with these bytes. If it is {@code whole}, that has no others. */
    record Promise(Set<String> paths, byte[] start, boolean whole) {
        boolean isKeptBy(Map<String, byte[]> found) {
            return paths.stream()
                    .map(found::get)
                    .anyMatch(bytes -> bytes != null
                            && (whole ? bytes.length == start.length : bytes.length >= start.length)
                            && Arrays.equals(bytes, 0, start.length, start, 0, start.length));
        }
    }

    private static final class Model {
        final Set<String> pathsSinceSync = new HashSet<>();
        byte tag;
        byte[] content = new byte[0];
        boolean isSynced;
        boolean hasChanged;
        int unchangedStart;
    }

    CrashWorkload(Vfs files, long seed) {
        this.files = files;
        this.random = new Random(seed);
    }

    static boolean hasOneTag(byte[] content) {
        return IntStream.range(0, (content.length + 1) / 2)
                        .map(i -> content[2 * i])
                        .filter(tag -> tag != 0)
                        .distinct()
                        .map(tag -> tag == NOISE ? 2 : 1)
                        .sum()
                <= 1;
    }

    /** Does one operation. {@code promises} is told of each change, before the first write that it applies to. */
    void step(Consumer<List<Promise>> promises) throws IOException {
        int kind = random.nextInt(20);
        String path = anyOf(folders) + "/" + anyName();
        IORunnable operation;
        if (kind < 2) {
            files.sync();
            markSynced();
            operation = () -> {};
        } else if (kind < 4) {
            operation = changeFolder(path, kind == 2);
        } else if (kind < 9 || byPath.isEmpty()) {
            operation = isFree(path) ? create(path) : () -> {};
        } else {
            operation = changeFile(anyOf(List.copyOf(byPath.keySet())), path, kind);
        }
        promises.accept(promises());
        operation.run();
    }

    private IORunnable create(String path) {
        Model file = new Model();
        file.tag = (byte) (128 + made++ % TAGS);
        byPath.put(path, file);
        IORunnable writing = write(path, 0);
        return () -> {
            files.forget(
                    files.create(parentOf(path), nameOf(path), NewFile.of(0x81a4, 0, 0))
                            .id(),
                    1);
            writing.run();
        };
    }

    private IORunnable changeFile(String path, String other, int kind) {
        Model file = byPath.get(path);
        if (kind < 12) {
            return write(path, kind == 9 ? random.nextInt(file.content.length + 2000) : file.content.length);
        }
        if (kind < 14) {
            int size = random.nextBoolean() ? 0 : random.nextInt(file.content.length + 1500);
            resize(file, size, Math.min(size, file.content.length));
            return () -> withFile(path, id -> files.change(id, StatusChange.ofSize(size)));
        }
        if (kind < 16) {
            byPath.remove(path);
            replaced.remove(path);
            return () -> unlink(path, kind == 14);
        }
        String target = kind < 18 ? anyOf(List.copyOf(byPath.keySet())) : other;
        if (target.equals(path) || (!byPath.containsKey(target) && !isFree(target))) {
            return () -> {};
        }
        Model old = byPath.put(target, byPath.remove(path));
        replaced.remove(path);
        if (old != null && old.isSynced && old.pathsSinceSync.equals(Set.of(target))) {
            replaced.add(target);
        }
        file.pathsSinceSync.add(target);
        return () -> rename(path, target);
    }

    private void unlink(String path, boolean stayingOpen) throws IOException {
        openWithoutName.add(find(path));
        files.unlink(parentOf(path), nameOf(path));
        while (!stayingOpen && !openWithoutName.isEmpty()) {
            files.forget(openWithoutName.remove(0), 1);
        }
    }

    private IORunnable changeFolder(String path, boolean making) {
        String folder = anyOf(folders);
        if (!isFree(path) || (!making && (folder.isEmpty() || path.startsWith(folder + "/")))) {
            return () -> {};
        }
        if (making) {
            folders.add(path);
            return () -> files.create(parentOf(path), nameOf(path), NewFile.of(0x41ed, 0, 0));
        }
        if (Stream.concat(folders.stream(), byPath.keySet().stream())
                .noneMatch(other -> other.startsWith(folder + "/"))) {
            folders.remove(folder);
            return () -> files.removeDirectory(parentOf(folder), nameOf(folder));
        }
        UnaryOperator<String> moved =
                old -> (old + "/").startsWith(folder + "/") ? path + old.substring(folder.length()) : old;
        folders.replaceAll(moved);
        replaced.removeIf(old -> !moved.apply(old).equals(old));
        for (String old : List.copyOf(byPath.keySet())) {
            Model file = byPath.remove(old);
            byPath.put(moved.apply(old), file);
            file.pathsSinceSync.add(moved.apply(old));
        }
        return () -> rename(folder, path);
    }

    private IORunnable write(String path, int position) {
        Model file = byPath.get(path);
        byte[] bytes = new byte[1 + random.nextInt(3000)];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (position + i) % 2 == 0 ? file.tag : (byte) random.nextInt(128);
        }
        resize(file, Math.max(file.content.length, position + bytes.length), Math.min(position, file.content.length));
        System.arraycopy(bytes, 0, file.content, position, bytes.length);
        return () -> withFile(path, id -> files.write(id, position, ByteBuffer.wrap(bytes)));
    }

    private static void resize(Model file, int size, int firstChange) {
        file.content = Arrays.copyOf(file.content, size);
        file.unchangedStart = Math.min(file.unchangedStart, firstChange);
        file.hasChanged = true;
    }

    private void markSynced() {
        replaced.clear();
        byPath.forEach((path, file) -> {
            file.pathsSinceSync.clear();
            file.pathsSinceSync.add(path);
            file.isSynced = true;
            file.hasChanged = false;
            file.unchangedStart = file.content.length;
        });
    }

    private List<Promise> promises() {
        return Stream.concat(
                        byPath.values().stream()
                                .filter(file -> file.isSynced)
                                .map(file -> new Promise(
                                        Set.copyOf(file.pathsSinceSync),
                                        Arrays.copyOf(file.content, file.unchangedStart),
                                        !file.hasChanged)),
                        replaced.stream().map(path -> new Promise(Set.of(path), new byte[0], false)))
                .toList();
    }

    /** Some take one slot, and some more than a sector. */
    private String anyName() {
        int number = random.nextInt(12);
        return number < 3 ? "F" + number : ("name " + number + " ").repeat(number == 11 ? 29 : number - 2) + "x";
    }

    private boolean isFree(String path) {
        return !byPath.containsKey(path) && !folders.contains(path) && path.length() < 900;
    }

    private String anyOf(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private void rename(String from, String to) throws IOException {
        files.rename(new Rename(parentOf(from), nameOf(from), parentOf(to), nameOf(to), Rename.Mode.REPLACE));
    }

    private void withFile(String path, IOConsumer<FileId> action) throws IOException {
        FileId file = find(path);
        action.accept(file);
        files.forget(file, 1);
    }

    private FileId find(String path) throws IOException {
        return files.resolve(files.root(), FilePath.of(path), false).id();
    }

    private FileId parentOf(String path) throws IOException {
        return find(path.substring(0, path.lastIndexOf('/') + 1));
    }

    private static FileName nameOf(String path) {
        return FileName.of(path.substring(path.lastIndexOf('/') + 1));
    }
}
