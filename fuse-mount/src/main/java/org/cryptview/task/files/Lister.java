package org.cryptview.task.files;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.DirectoryReader;
import org.cryptview.fs.vfs.Location;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.user.User;

/** Finds what ls(1) would list, in its order: the named files first, and then each folder with its names sorted. */
public final class Lister {
    private final Vfs files;
    private final Choices choices;
    private final Output output;
    private final Omissions omissions;

    /**
     * The options of ls(1).
     *
     * @param detailed whether each file's status is wanted. A named link is then listed itself, and not the folder that it leads to.
     * @param withHidden whether names that begin with a dot are
     */
    public record Choices(boolean detailed, boolean recursive, boolean withHidden) {}

    /** One line. Its label is its name in its folder, or else the path that the user has given. */
    public record Item(FilePath label, FilePath path, Optional<FileStatus> status, Optional<FilePath> linkTarget) {}

    /** Where the lines go. */
    public interface Output {
        /** The items that follow are in this folder. It is not said if that is the only one. */
        void heading(FilePath folder) throws IOException;

        void item(Item item) throws IOException;
    }

    /** It has a reference. */
    private record Folder(FilePath path, FileId id) {}

    public Lister(Vfs files, Choices choices, Output output, User user) {
        this.files = files;
        this.choices = choices;
        this.output = output;
        this.omissions = new Omissions("list", user);
    }

    public void list(List<String> paths) throws IOException {
        omissions.failAfter(() -> {
            List<Folder> folders = new ArrayList<>();
            for (String path :
                    paths.isEmpty() ? List.of(".") : paths.stream().sorted().toList()) {
                omissions.attempt(() -> path, () -> listNamed(FilePath.of(path), folders));
            }
            for (Folder folder : folders) {
                listTree(folder, choices.recursive() || paths.size() > 1);
            }
        });
    }

    private void listNamed(FilePath path, List<Folder> folders) throws IOException {
        FileStatus file = files.resolve(files.root(), path, !choices.detailed() && leadsToFolder(path));
        if (file.type() == FileType.DIRECTORY) {
            folders.add(new Folder(path, file.id()));
        } else {
            output.item(describe(path, path, file));
        }
    }

    private boolean leadsToFolder(FilePath path) throws IOException {
        try (Location found = Location.of(files, path, true)) {
            return found.is(FileType.DIRECTORY);
        } catch (RefusedException leadsNowhere) {
            return false;
        }
    }

    private void listTree(Folder top, boolean withHeadings) throws IOException {
        Deque<Folder> waiting = new ArrayDeque<>(List.of(top));
        Set<FileId> entered = new HashSet<>();
        while (!waiting.isEmpty()) {
            Folder folder = waiting.pop();
            List<Folder> below = new ArrayList<>();
            if (!entered.add(folder.id())) {
                omissions.add(folder.path(), new CorruptionException("the folder has a second name"));
                continue;
            }
            if (withHeadings) {
                output.heading(folder.path());
            }
            for (String name : namesIn(folder)) {
                FilePath path = folder.path().resolve(new FileName(name));
                omissions.attempt(() -> path, () -> listEntry(folder, new FileName(name), path, below));
            }
            files.forget(folder.id(), 1);
            Collections.reverse(below);
            below.forEach(waiting::push);
        }
    }

    /** As far as it can be read. */
    private List<String> namesIn(Folder folder) throws IOException {
        List<String> names = new ArrayList<>();
        omissions.attempt(folder::path, () -> {
            DirectoryReader reader = new DirectoryReader(files, folder.id());
            for (Optional<DirectoryEntry> entry = reader.next(); entry.isPresent(); entry = reader.next()) {
                names.add(entry.get().name().latin1());
            }
        });
        names.removeIf(name -> name.startsWith(".") && !choices.withHidden());
        Collections.sort(names);
        return names;
    }

    private void listEntry(Folder folder, FileName name, FilePath path, List<Folder> below) throws IOException {
        FilePath label = new FilePath(name.latin1());
        if (!choices.detailed()) {
            output.item(new Item(label, path, Optional.empty(), Optional.empty()));
        }
        if (choices.detailed() || choices.recursive()) {
            FileStatus file = files.lookUp(folder.id(), name)
                    .orElseThrow(() -> new CorruptionException("a name that is listed cannot be found"));
            if (choices.detailed()) {
                output.item(describe(label, path, file));
            }
            if (choices.recursive() && file.type() == FileType.DIRECTORY) {
                below.add(new Folder(path, file.id()));
            } else {
                files.forget(file.id(), 1);
            }
        }
    }

    private Item describe(FilePath label, FilePath path, FileStatus file) throws IOException {
        boolean withTarget = choices.detailed() && file.type() == FileType.SYMLINK;
        return new Item(
                label,
                path,
                Optional.of(file).filter(status -> choices.detailed()),
                withTarget ? Optional.of(files.readLink(file.id())) : Optional.empty());
    }
}
