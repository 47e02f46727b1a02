package org.cryptview.task.extract;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.cryptview.disk.Content;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.mount.filesystem.Superblock;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.Posix;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.storage.Storage;
import org.cryptview.user.User;

/**
 * Copies files into a folder. Nothing in the image leads a write out of that: every name is one step, every file is
 * made anew, and only real folders are entered. A folder is private until it is full.
 */
public final class Extractor {
    private static final int LONGEST_LINK = 4096;

    private final CallingUser caller = CallingUser.current();
    private final TargetFiles files;
    private final User user;
    private final Map<Integer, Path> firstNames = new HashMap<>();
    private final Set<Integer> entered = new HashSet<>();

    /** Nothing is read or made yet. The {@code inputs} of the command are never replaced. */
    public Extractor(boolean replacing, List<Path> inputs, User user) throws IOException {
        this.files = new TargetFiles(replacing, inputs);
        this.user = user;
    }

    /** Copies the named files and folders, or all, each to the same path within {@code folder}. */
    public void extract(Storage volume, List<String> paths, Path folder) throws IOException {
        Optional<Content> content = Content.of(volume);
        if (content.equals(Optional.of(Content.FAT))) {
            new FatExtractor(volume, files).extract(paths, folder);
            return;
        }
        if (!content.equals(Optional.of(Content.EXT))) {
            throw new UnsupportedException(
                    "extract reads ext2, ext3, ext4 and FAT, and the volume holds "
                            + content.map(Content::toString).orElse("nothing recognisable"),
                    "'cryptview open' mounts other file systems, and 'cryptview decrypt' writes an image");
        }
        Superblock.read(volume, Content.EXT).warningsForReader().forEach(user::warn);
        try (ExtReader reader = new ExtReader(ExtReader.load(), volume)) {
            PathSelection selection = PathSelection.of(paths, reader);
            copyChildren(reader, reader.inode(ExtInode.TOP), selection, files.top(folder));
        }
    }

    private void copyChildren(ExtReader reader, ExtInode folder, PathSelection selection, TargetPath target)
            throws IOException {
        if (!entered.add(folder.number())) {
            throw new DamagedException("the file system is damaged: the folder " + target + " has a second name");
        }
        for (ExtReader.Name name : reader.list(folder)) {
            Optional<PathSelection> wanted = selection.below(name.text());
            if (wanted.isPresent()) {
                ExtInode inode = reader.inode(name.inode());
                // mkfs has made it, not the user.
                boolean unused = folder.number() == ExtInode.TOP
                        && name.text().equals("lost+found")
                        && inode.type() == ExtInode.FOLDER
                        && reader.list(inode).isEmpty();
                if (!unused) {
                    copy(reader, inode, wanted.get(), target.child(name.text()));
                }
            }
        }
    }

    private void copy(ExtReader reader, ExtInode inode, PathSelection selection, TargetPath target) throws IOException {
        Path path = target.path();
        if (inode.isEncrypted()) {
            throw new UnsupportedException(
                    "the file system itself encrypts " + target + " (fscrypt), which only Linux reads");
        }
        if (!List.of(ExtInode.FOLDER, ExtInode.FILE, ExtInode.LINK, ExtInode.PIPE)
                .contains(inode.type())) {
            user.warn("left out " + target + ": it is a device or a socket");
            return;
        }
        if (inode.type() != ExtInode.FOLDER || !Files.isDirectory(path, NOFOLLOW_LINKS)) {
            files.makeWay(target);
            make(reader, inode, target);
        }
        if (inode.type() == ExtInode.FOLDER) {
            copyChildren(reader, inode, selection, target);
        }
        keepAttributes(inode, path);
    }

    private void make(ExtReader reader, ExtInode inode, TargetPath target) throws IOException {
        Path path = target.path();
        Path first = inode.type() == ExtInode.FILE && inode.hasSeveralNames()
                ? firstNames.putIfAbsent(inode.number(), path)
                : null;
        // A damaged folder can have a name twice, so the first may be something else by now.
        if (first != null && Files.isRegularFile(first, NOFOLLOW_LINKS)) {
            Files.createLink(path, first);
            return;
        }
        switch (inode.type()) {
            case ExtInode.FOLDER -> Files.createDirectory(path, PrivateFiles.FOLDER);
            case ExtInode.FILE -> TargetFiles.write(path, inode.size(), sink -> reader.read(inode, sink));
            case ExtInode.LINK ->
                check(Posix.libc().symlink(linkOf(reader, inode, target), target.terminated()), target);
            default -> check(Posix.libc().mkfifo(target.terminated(), 0), target);
        }
    }

    private static byte[] linkOf(ExtReader reader, ExtInode inode, TargetPath target) throws IOException {
        if (inode.size() < 0 || inode.size() > LONGEST_LINK) {
            throw new DamagedException(
                    "the file system is damaged: the link " + target + " has " + inode.size() + " bytes");
        }
        ByteBuffer text = ByteBuffer.allocate((int) inode.size() + 1);
        if (inode.shortLink().isPresent()) {
            text.put(inode.shortLink().get());
        } else {
            reader.read(inode, (position, bytes) -> text.put(bytes));
        }
        return text.array();
    }

    /** Root keeps the owners. Anyone else gets the files, also under sudo. */
    private void keepAttributes(ExtInode inode, Path path) throws IOException {
        if (caller.user() == 0) {
            Files.setAttribute(path, "unix:uid", inode.user(), NOFOLLOW_LINKS);
            Files.setAttribute(path, "unix:gid", inode.group(), NOFOLLOW_LINKS);
        }
        caller.takeOver(path);
        // Java opens a file to set its times, which a pipe would not let it.
        if (inode.type() != ExtInode.PIPE) {
            Files.getFileAttributeView(path, BasicFileAttributeView.class, NOFOLLOW_LINKS)
                    .setTimes(inode.modified(), null, null);
        }
        if (inode.type() != ExtInode.LINK) {
            Files.setAttribute(path, "unix:mode", inode.mode());
        }
    }

    private static void check(int result, TargetPath target) throws IOException {
        if (result != 0) {
            int errno = Posix.errno();
            throw new IOException(
                    "cannot create " + target + ": " + Posix.libc().strerror(errno));
        }
    }
}
