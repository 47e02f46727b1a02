package org.cryptview.user.secret;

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

/**
 * What VeraCrypt takes beside a passphrase. Other formats have none of it.
 *
 * @param keyFiles each a file, or a folder of them
 * @param askPim whether the PIM is read after the passphrase
 */
public record Factors(List<Path> keyFiles, OptionalInt pim, boolean askPim) {
    public static final Factors NONE = new Factors(List.of(), OptionalInt.empty(), false);

    /** The key files, and the folders among those named. */
    public List<Path> paths() throws IOException {
        return Stream.concat(files().stream(), keyFiles.stream()).distinct().toList();
    }

    /** Has the PIM if that is known, and any PIM if it is still to be asked for. */
    public KeyStretcher foresee(KeyStretcher stretcher) throws UnsupportedException {
        return askPim || pim.isPresent() ? stretcher.withPim(pim.orElse(0)) : stretcher;
    }

    /** Reads the key files. */
    public KeyFilePool pool() throws IOException {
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
    private List<Path> files() throws IOException {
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
    public KeyStretcher tuneNew(KeyStretcher stretcher, SecretSource source) throws IOException {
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
            return foresee(stretcher);
        }
        try (Secret answer = source.with(null, 0, 0).read("PIM (none for the default): ")) {
            String digits = new String(answer.bytes(), US_ASCII).strip();
            if (!digits.matches("[0-9]{0,9}")) {
                throw new UnsupportedException("the PIM must be a number");
            }
            return stretcher.withPim(digits.isEmpty() ? 0 : Integer.parseInt(digits));
        }
    }
}
