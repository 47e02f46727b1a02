package org.cryptview.secrets;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.KeyFilePool;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.report.User;

/**
 * What VeraCrypt takes beside a passphrase. Other formats have none of it.
 *
 * @param keyFiles each a file, or a folder of them
 * @param askPim whether the PIM is read after the passphrase
 */
public record Factors(List<Path> keyFiles, OptionalInt pim, boolean askPim) {
    public static final Factors NONE = new Factors(List.of(), OptionalInt.empty(), false);

    /** Below this PIM, VeraCrypt makes no volume with a short passphrase. */
    private static final int USUAL_PIM = 485;

    private static final int LONG_PASSPHRASE = 20;

    /** A container that was among its own key files would change its secret with every write. */
    public void checkLeaveOut(Path container) throws IOException {
        ContainerFiles.checkApart(container, files());
        Path folder = container.toAbsolutePath().resolveSibling(".");
        for (Path named : keyFiles) {
            if (Files.isDirectory(named) && Files.exists(folder) && Files.isSameFile(named, folder)) {
                throw new UnsupportedException(
                        container + " is in the folder " + named + ", and would be one of its own key files");
            }
        }
    }

    /** Reads the key files. */
    KeyFilePool pool() throws IOException {
        KeyFilePool pool = new KeyFilePool();
        for (Path file : files()) {
            try (Secret content = SecretSource.file(file, KeyFilePool.MOST_BYTES)) {
                if (content.length() == 0) {
                    pool.close();
                    throw new UnsupportedException("the key file " + file + " is empty");
                }
                pool.add(content);
            }
        }
        return pool;
    }

    /** As in VeraCrypt, a folder stands for the files in it that are not hidden. */
    List<Path> files() throws IOException {
        List<Path> files = new ArrayList<>();
        for (Path named : keyFiles) {
            if (!Files.isDirectory(named)) {
                files.add(named);
                continue;
            }
            try (Stream<Path> entries = Files.list(named)) {
                if (!files.addAll(entries.filter(file -> Files.isRegularFile(file)
                                && !file.getFileName().toString().startsWith("."))
                        .toList())) {
                    throw new UnsupportedException("the folder " + named + " has no key files in it");
                }
            }
        }
        return files;
    }

    /** Gives the stretcher the PIM of a new header, where a mistake in typing would lock the user out. */
    KeyStretcher tuneNew(KeyStretcher stretcher, SecretSource source) throws IOException {
        KeyStretcher tuned = tune(stretcher, source);
        if (askPim
                && source.with(null, 0, 0).isTyped()
                && !tuned.pim().equals(tune(stretcher, source).pim())) {
            throw new WrongSecretException("the two PIMs differ, so nothing was changed");
        }
        return tuned;
    }

    /** Gives the stretcher the PIM, which is asked for now if at all. */
    KeyStretcher tune(KeyStretcher stretcher, SecretSource source) throws IOException {
        if (!askPim) {
            return pim.isPresent() ? stretcher.withPim(pim.getAsInt()) : stretcher;
        }
        try (Secret answer = source.with(null, 0, 0).read("PIM (none for the default): ")) {
            String digits = new String(answer.bytes(), US_ASCII).strip();
            if (!digits.matches("[0-9]{0,9}")) {
                throw new UnsupportedException("the PIM must be a number");
            }
            return stretcher.withPim(digits.isEmpty() ? 0 : Integer.parseInt(digits));
        }
    }

    static void warnIfWeak(Secret passphrase, KeyStretcher tuned, User user) {
        int number = tuned.pim().orElse(0);
        if (number > 0 && number < USUAL_PIM && passphrase.length() < LONG_PASSPHRASE) {
            user.warn("a small PIM makes guessing cheap, so the passphrase should have at least " + LONG_PASSPHRASE
                    + " characters");
        }
    }
}
