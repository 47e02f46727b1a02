package org.cryptview.task.incoming;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.os.posix.RawPaths;
import org.cryptview.user.Failure;

/** A file on this system with all that is below it. It is listed once, before a new container is begun, which may thus lie in it. */
public final class InputTree implements IncomingFile.Supply {
    private static final String STATUS = "unix:mode,uid,gid,nlink,rdev,size,fileKey,lastAccessTime,lastModifiedTime";

    private final Trouble trouble;
    private final Node top;
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 20);

    /** Is told of a file that cannot be read. If it returns, that file is left out. */
    public interface Trouble {
        void with(Path file, IOException cause) throws IOException;
    }

    /** Only a folder has children. */
    private record Node(Path path, List<Node> children) {}

    /** No link is followed, not even at the top. */
    public InputTree(Path top, Predicate<Path> isWanted, Trouble trouble) throws IOException {
        this.trouble = trouble;
        this.top = list(top, isWanted);
    }

    @Override
    public void forEach(IOConsumer<IncomingFile> action) throws IOException {
        visit(top, List.of(), new HashMap<>(), action);
    }

    private Node list(Path file, Predicate<Path> isWanted) throws IOException {
        List<Path> names = List.of();
        if (Files.isDirectory(file, NOFOLLOW_LINKS)) {
            try (Stream<Path> listing = Files.list(file)) {
                names = listing.filter(isWanted).sorted().toList();
            } catch (IOException e) {
                trouble.with(file, e);
            } catch (UncheckedIOException e) {
                trouble.with(file, Failure.of(e));
            }
        }
        List<Node> children = new ArrayList<>();
        for (Path name : names) {
            children.add(list(name, isWanted));
        }
        return new Node(file, List.copyOf(children));
    }

    private void visit(
            Node node, List<FileName> path, Map<Object, List<FileName>> firstNames, IOConsumer<IncomingFile> action)
            throws IOException {
        IncomingFile file;
        try {
            file = describe(node.path(), path, firstNames);
        } catch (IOException e) {
            trouble.with(node.path(), e);
            return;
        }
        action.accept(file);
        for (Node child : node.children()) {
            visit(
                    child,
                    Stream.concat(path.stream(), Stream.of(nameOf(child.path())))
                            .toList(),
                    firstNames,
                    action);
        }
    }

    public static FileName nameOf(Path file) {
        String path = RawPaths.bytesOf(file);
        return new FileName(path.substring(path.lastIndexOf('/') + 1));
    }

    private IncomingFile describe(Path file, List<FileName> path, Map<Object, List<FileName>> firstNames)
            throws IOException {
        Map<String, Object> status = Files.readAttributes(file, STATUS, NOFOLLOW_LINKS);
        int mode = number(status, "mode").intValue();
        FileType type = FileType.ofMode(mode);
        Optional<FilePath> target =
                type == FileType.SYMLINK ? Optional.of(new FilePath(RawPaths.readLink(file))) : Optional.empty();
        boolean hasOtherNames =
                type != FileType.DIRECTORY && number(status, "nlink").intValue() > 1;
        return new IncomingFile(
                path,
                file.toString(),
                new NewFile(
                        mode,
                        0,
                        number(status, "uid").intValue(),
                        number(status, "gid").intValue(),
                        number(status, "rdev").intValue(),
                        target),
                time(status, "lastAccessTime"),
                time(status, "lastModifiedTime"),
                RawPaths.attributes(file),
                Optional.ofNullable(
                        hasOtherNames ? firstNames.putIfAbsent(requireNonNull(status.get("fileKey")), path) : null),
                type == FileType.REGULAR
                        ? Optional.of(new InputFile(file, number(status, "size").longValue(), buffer))
                        : Optional.empty());
    }

    private static Number number(Map<String, Object> status, String name) {
        return (Number) requireNonNull(status.get(name));
    }

    private static Instant time(Map<String, Object> status, String name) {
        return ((FileTime) requireNonNull(status.get(name))).toInstant();
    }
}
