package org.cryptview.mount.fuse.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.mount.fuse.kernel.FuseRequest;

/** The user who has made one thread's present request. Where requests do not say, that is the mount's owner. */
final class Caller {
    private final FilesPolicy policy;
    private final FuseRequest request;

    Caller(FilesPolicy policy, FuseRequest request) {
        this.policy = policy;
        this.request = request;
    }

    int user() {
        return policy.backend().namesCaller() ? request.user() : policy.owner().user();
    }

    /** The primary one. */
    int group() {
        return policy.backend().namesCaller() ? request.group() : policy.owner().group();
    }

    boolean isRoot() {
        return user() == 0;
    }

    boolean isRootOrOwner() {
        return isRoot() || user() == policy.owner().user();
    }

    /** What is left once this user has written the file or given it away, if that clears a set-ID bit. */
    Optional<Integer> permissionsAfterWrite(FileStatus file) {
        return Optional.of(file.permissionsWithoutSetId(user(), group())).filter(rest -> rest != file.permissions());
    }

    /** False if that is not known. */
    boolean isIn(int group) {
        return group == group() || otherGroups().orElse(List.of()).contains(group);
    }

    /** A request does not carry them. Linux shows them in /proc, unless the process is hidden or in another namespace. */
    Optional<List<Integer>> otherGroups() {
        try {
            List<String> status = Files.readAllLines(Path.of("/proc/" + request.process() + "/status"), ISO_8859_1);
            return numbers(status, "Uid:").contains(user())
                    ? Optional.of(numbers(status, "Groups:"))
                    : Optional.empty();
        } catch (IOException hidden) {
            return Optional.empty();
        }
    }

    private static List<Integer> numbers(List<String> status, String label) {
        return status.stream()
                .filter(line -> line.startsWith(label))
                .flatMap(line -> Stream.of(line.split("\\s+")).skip(1))
                .map(Integer::parseUnsignedInt)
                .toList();
    }
}
