package org.cryptview.task.extract;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.cryptview.error.DamagedException;
import org.cryptview.fs.fat.FatDirectory;
import org.cryptview.fs.fat.FatEntry;
import org.cryptview.fs.fat.FatFileSystem;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.storage.Storage;

/**
 * Copies files out of FAT, straight from the volume. mcopy would need the plaintext in a file, and alters names that are
 * not ASCII. FAT has no owners and no modes, so all that is made is the caller's alone.
 */
final class FatExtractor {
    private final CallingUser caller = CallingUser.current();
    private final Storage volume;
    private final FatFileSystem fileSystem;
    private final TargetFiles files;
    private final DamageReport damage;
    private final Set<Integer> entered = new HashSet<>();
    private final ByteBuffer chunk = ByteBuffer.allocateDirect(1 << 20);

    FatExtractor(Storage volume, TargetFiles files, DamageReport damage) throws IOException {
        this.damage = damage;
        this.volume = volume;
        this.fileSystem = new FatFileSystem(volume);
        this.files = files;
    }

    void extract(List<String> paths, Path folder) throws IOException {
        List<List<String>> found = new ArrayList<>();
        for (String path : paths.isEmpty() ? List.of("/") : paths) {
            found.add(storedSteps(path));
        }
        copyChildren(fileSystem.root(), new PathSelection(found), files.top(folder));
    }

    /** As everywhere on FAT, a name may be typed in any case. */
    private List<String> storedSteps(String path) throws IOException {
        List<String> steps = new ArrayList<>();
        List<FatEntry> entries = fileSystem.root().entries();
        for (String step : PathSelection.stepsOf(path)) {
            FatEntry entry = entries.stream()
                    .filter(other -> other.name().equalsIgnoreCase(step))
                    .min(Comparator.comparing(other -> !other.name().equals(step)))
                    .orElseThrow(() -> PathSelection.missing(path));
            steps.add(entry.name());
            entries = entry.isFolder() ? fileSystem.directory(entry).entries() : List.of();
        }
        return steps;
    }

    private void copyChildren(FatDirectory directory, PathSelection selection, TargetPath target) throws IOException {
        Set<String> names = new HashSet<>();
        for (FatEntry entry : directory.entries()) {
            Optional<PathSelection> wanted = selection.below(entry.name());
            if (wanted.isPresent()) {
                String name = TargetPath.bytesOf(entry.name());
                damage.attempt(target, () -> {
                    TargetPath child = target.child(name);
                    if (!names.add(name)) {
                        throw new DamagedException("the file system is damaged: it has " + child + " twice");
                    }
                    damage.attempt(child, () -> copy(entry, wanted.get(), child));
                });
            }
        }
    }

    private void copy(FatEntry entry, PathSelection selection, TargetPath target) throws IOException {
        Path path = target.path();
        if (entry.isFolder()) {
            if (!entered.add(entry.firstCluster())) {
                throw new DamagedException("the file system is damaged: the folder " + target + " has a second name");
            }
            if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
                files.makeWay(target);
                Files.createDirectory(path, PrivateFiles.FOLDER);
            }
            copyChildren(fileSystem.directory(entry), selection, target);
        } else {
            files.makeWay(target);
            TargetFiles.write(path, entry.size(), sink -> read(entry, sink));
        }
        caller.takeOver(path);
        FileTime modified =
                FileTime.from(entry.modified().atZone(ZoneId.systemDefault()).toInstant());
        Files.getFileAttributeView(path, BasicFileAttributeView.class, NOFOLLOW_LINKS)
                .setTimes(modified, null, null);
    }

    private void read(FatEntry file, TargetFiles.Sink sink) throws IOException {
        Storage content = fileSystem.contentOf(file).on(volume);
        for (long at = 0; at < file.size(); at += chunk.capacity()) {
            content.read(at, chunk.clear().limit((int) Math.min(chunk.capacity(), file.size() - at)));
            sink.take(at, chunk.flip());
        }
    }
}
