package org.cryptview.fs.vfs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What the two suites of contract tests share. Each test runs on every {@link Sample} that it can apply to. */
@Timeout(60)
abstract class ContractTest {
    @TempDir
    Path folder;

    /** macOS has no exfatprogs. */
    static Stream<Sample> all() {
        return Stream.of(Sample.values()).filter(sample -> sample != Sample.EXFAT || !OS.MAC.isCurrentOs());
    }

    static Stream<Sample> withSymbolicLinks() {
        return all().filter(Sample::hasSymbolicLinks);
    }

    static Stream<Sample> writable() {
        return all().filter(Sample::isWritable);
    }

    static FileName name(String text) {
        return FileName.of(text);
    }

    /** The result has a reference. */
    static FileId find(Vfs files, String path) throws IOException {
        return files.resolve(files.root(), FilePath.of(path), true).id();
    }

    static String textOf(Vfs files, FileId file) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(100_000);
        files.read(file, 0, bytes);
        return UTF_8.decode(bytes.flip()).toString();
    }

    static List<DirectoryEntry> entriesOf(Vfs files, FileId directory) throws IOException {
        List<DirectoryEntry> entries = new ArrayList<>();
        for (Listing listing = files.list(directory, 0);
                !listing.entries().isEmpty();
                listing = files.listAfter(listing)) {
            entries.addAll(listing.entries());
        }
        return entries;
    }

    static void assertRefused(Refusal reason, ThrowingCallable operation) {
        assertThatThrownBy(operation)
                .isInstanceOfSatisfying(
                        RefusedException.class,
                        refusal -> assertThat(refusal.reason()).isEqualTo(reason));
    }
}
