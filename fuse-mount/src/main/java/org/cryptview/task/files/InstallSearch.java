package org.cryptview.task.files;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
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
import org.cryptview.user.User;

/** Where several volumes or subvolumes lie in a plaintext, finds the one installed Linux among them, and tells the user what it has put where. */
public final class InstallSearch implements Install.Listener {
    private final User user;
    private final List<String> placed = new ArrayList<>();
    private final List<String> elsewhere = new ArrayList<>();

    private InstallSearch(User user) {
        this.user = user;
    }

    /** A single file system without subvolumes is not searched. */
    public static Optional<InnerFiles> in(Storage plaintext, Disk disk, User user, Resources resources)
            throws IOException {
        List<Part> parts = disk.fileSystems().isEmpty() ? List.of(Part.whole(plaintext)) : disk.fileSystems();
        if (parts.size() == 1 && !hasSubvolumes(parts.get(0).on(plaintext))) {
            return Optional.empty();
        }
        Resources opened = resources.add(new Resources());
        List<InnerVolume> volumes = new ArrayList<>();
        for (Part part : parts) {
            volumes.add(opened.add(new InnerVolume(
                    part.name(), InnerFiles.failingAsDamage(part.on(plaintext)), InnerFiles.options())));
        }
        List<Install> installs = Install.allAmong(volumes);
        if (installs.size() != 1) {
            opened.close();
            if (!installs.isEmpty()) {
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
        String whole = volume.matches("[0-9]+") ? "partition " + volume : volume.isEmpty() ? "the plaintext" : volume;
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
    public void warn(String warning) {
        user.warn(warning);
    }

    private void tell() {
        user.tell("cryptview: following /etc/fstab: " + String.join(", ", placed));
        if (!elsewhere.isEmpty()) {
            user.tell("cryptview: not in this container, and so left out: " + String.join(", ", elsewhere));
        }
    }

    private static boolean hasSubvolumes(Storage volume) throws IOException {
        return FileSystemTypes.in(volume).orElse(null) instanceof ReadableType type && type.hasSubvolumes();
    }
}
