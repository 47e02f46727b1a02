package org.cryptview.task.files;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.install.InnerVolume;
import org.cryptview.fs.install.Install;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Disk;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.user.User;

/** Where several volumes or subvolumes lie in a plaintext, finds the one installed Linux among them, and tells the user what it has put where. */
public final class InstallSearch implements Install.Listener {
    private final User user;
    private final List<String> placed = new ArrayList<>();
    private final List<String> elsewhere = new ArrayList<>();
    private final List<String> unused = new ArrayList<>();

    private InstallSearch(User user) {
        this.user = user;
    }

    /** A single file system without subvolumes is not searched. */
    public static Optional<InnerFiles> in(Storage plaintext, Disk disk, User user, Resources resources)
            throws IOException {
        List<Part> parts =
                disk.fileSystems().isEmpty() ? List.of(Part.whole(plaintext)) : mayHoldFiles(disk, plaintext);
        if (parts.size() == 1 && !hasSubvolumes(parts.get(0).on(plaintext))) {
            return Optional.empty();
        }
        Resources opened = resources.add(new Resources());
        List<InnerVolume> volumes = new ArrayList<>();
        for (Part part : parts) {
            volumes.add(opened.add(new InnerVolume(part, InnerFiles.failingAsDamage(plaintext), InnerFiles.options())));
        }
        Map<String, IOException> damage = new LinkedHashMap<>();
        List<Install> installs = Install.allAmong(volumes, damage::putIfAbsent);
        if (installs.size() != 1) {
            opened.close();
            if (installs.isEmpty()) {
                damage.forEach((volume, cause) -> user.warn("cannot tell whether a system is installed on "
                        + describe(volume) + ": " + Failure.reason(cause)));
            } else {
                user.tell("cryptview: " + installs.size() + " systems are installed here, so none is put together");
            }
            return Optional.empty();
        }
        InstallSearch report = new InstallSearch(user);
        Vfs files = new Vfs(installs.get(0).assemble(report));
        report.tell();
        return Optional.of(new InnerFiles(files, installs.get(0).type(), new CompletableFuture<>()));
    }

    @Override
    public void placed(FilePath folder, String volume, Optional<FilePath> subvolume) {
        String whole = describe(volume);
        placed.add(folder + " is "
                + subvolume
                        .map(path -> "the subvolume " + path + (volume.isEmpty() ? "" : " of " + whole))
                        .orElse(whole));
    }

    @Override
    public void elsewhere(FilePath folder, FilePath device) {
        elsewhere.add(folder + " (" + device + ")");
    }

    @Override
    public void unused(String volume) {
        unused.add(describe(volume));
    }

    @Override
    public void warn(String warning) {
        user.warn(warning);
    }

    private void tell() {
        user.tell("cryptview: following /etc/fstab: " + String.join(", ", placed));
        if (!elsewhere.isEmpty()) {
            user.tell(
                    "cryptview: left out, since no volume here is known by that name: " + String.join(", ", elsewhere));
        }
        if (!unused.isEmpty()) {
            user.tell("cryptview: not in this tree, and to be had with --inside: " + String.join(", ", unused));
        }
    }

    private static String describe(String volume) {
        return volume.matches("[0-9]+") ? "partition " + volume : volume.isEmpty() ? "the plaintext" : volume;
    }

    private static List<Part> mayHoldFiles(Disk disk, Storage plaintext) throws IOException {
        List<Part> parts = new ArrayList<>();
        for (Part part : disk.parts()) {
            if (Content.of(part.on(plaintext)).map(Content::isFileSystem).orElse(true)) {
                parts.add(part);
            }
        }
        return parts;
    }

    private static boolean hasSubvolumes(Storage volume) throws IOException {
        return FileSystemTypes.in(volume).orElse(null) instanceof ReadableType type && type.hasSubvolumes();
    }
}
