package org.cryptview.user.secret;

import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;

/**
 * Where one secret comes from: a key file, a program, standard input or the terminal, by cryptsetup's rules.
 *
 * @param offset bytes to pass over first
 * @param size bytes to take, or 0 for all
 * @param program a shell command that prints the secret
 * @param keyFiles those that the user named, until the format has made one of them the {@code file}. Any that are left are
 *     mixed into the passphrase.
 * @param inputIsFree false when standard input carries something else
 */
public record SecretSource(
        @Nullable Path file,
        long offset,
        long size,
        Optional<String> program,
        List<Path> keyFiles,
        boolean inputIsFree,
        User user) {
    private static final String INPUT = "standard input";

    public SecretSource withFiles(Optional<Path> wholeSecret, List<Path> mixedIn) {
        return new SecretSource(wholeSecret.orElse(null), offset, size, program, mixedIn, inputIsFree, user);
    }

    /** Up to {@code most} bytes of a file, or of standard input. */
    public static Secret file(Path path, int most) throws IOException {
        if (path.toString().equals("-")) {
            return SecretReader.upTo(StandardStreams.input(), INPUT, most);
        }
        try (FileInputStream input = open(path)) {
            return SecretReader.upTo(input, path.toString(), most);
        }
    }

    /** Another file, or another part of this one, by the same rules. */
    public SecretSource with(@Nullable Path otherFile, long otherOffset, long otherSize) {
        return new SecretSource(otherFile, otherOffset, otherSize, Optional.empty(), List.of(), inputIsFree, user);
    }

    /** Whether the user has said where it comes from. */
    public boolean isNamed() {
        return file != null || program.isPresent();
    }

    public boolean isNamedFile() {
        return file != null && !file.toString().equals("-");
    }

    public boolean isTyped() {
        return program.isEmpty()
                && !isNamedFile()
                && (inputIsFree ? StandardStreams.inputIsTerminal() : file == null && user.canBeAsked());
    }

    public Secret read(String prompt) throws IOException {
        if (size > SecretReader.LONGEST) {
            throw new UnsupportedException("a key file's size is limited to 8 MiB, and " + size + " bytes are more");
        }
        if (program.isPresent()) {
            return fromProgram(program.get());
        }
        if (isTyped()) {
            return user.askSecret(prompt);
        }
        if (file != null && isNamedFile() && (inputIsFree || !StandardStreams.isInput(file))) {
            try (FileInputStream input = open(file)) {
                return readAll(input, file.toString());
            }
        }
        if (!inputIsFree) {
            throw new UnsupportedException(
                    "standard input carries the data, so it cannot carry the secret too",
                    keyFiles.isEmpty() ? "use --key-file FILE, or --extpass COMMAND" : "use --extpass COMMAND");
        }
        if (file != null) {
            return readAll(StandardStreams.input(), INPUT);
        }
        if (offset != 0 || size != 0) {
            throw new UnsupportedException("a key file's offset and size need a key file, which may be '-'");
        }
        return SecretReader.line(StandardStreams.input(), INPUT);
    }

    private Secret fromProgram(String command) throws IOException {
        if (file != null || offset != 0 || size != 0) {
            throw new UnsupportedException("the secret comes from a program or from a key file, not from both");
        }
        return SecretProgram.ask(command, inputIsFree);
    }

    /** A mistake in typing a new passphrase would lock the user out, so it is asked twice. */
    public Secret readConfirmed(String prompt) throws IOException {
        try (Secret first = read(prompt)) {
            if (isTyped()) {
                try (Secret second = read("The same again: ")) {
                    if (!Arrays.equals(first.bytes(), second.bytes())) {
                        throw new WrongSecretException("the two passphrases differ, so nothing was changed");
                    }
                }
            }
            return first.copy();
        }
    }

    /** The same, with warnings of likely mistakes. */
    public Secret readNew(String prompt) throws IOException {
        try (Secret first = readConfirmed(prompt)) {
            if (first.length() == 0) {
                user.warn("the new passphrase is empty, so anyone can open the container");
            }
            if (isLineOfText(first.bytes())) {
                user.warn("the newline that ends the new key file is part of the secret, so it cannot be typed");
            }
            return first.copy();
        }
    }

    /** As an editor or {@code echo} saves one. */
    private static boolean isLineOfText(byte[] bytes) {
        int last = bytes.length - 1;
        return last >= 0
                && bytes[last] == '\n'
                && IntStream.range(0, last).allMatch(i -> Byte.toUnsignedInt(bytes[i]) >= ' ' || bytes[i] == '\r');
    }

    private static FileInputStream open(Path file) throws UnsupportedException {
        try {
            return new FileInputStream(file.toFile());
        } catch (FileNotFoundException e) {
            throw new UnsupportedException("cannot read the key file " + e.getMessage());
        }
    }

    private Secret readAll(FileInputStream input, String name) throws IOException {
        SecretReader.skip(input, name, offset);
        try (Secret secret = SecretReader.upTo(input, name, size == 0 ? SecretReader.LONGEST + 1 : (int) size)) {
            if (secret.length() < size) {
                throw new UnsupportedException(name + " has " + secret.length() + " bytes of the " + size + " needed");
            }
            if (secret.length() == 0 && (offset > 0 || !isNamedFile())) {
                throw new UnsupportedException("nothing came from " + name + (offset > 0 ? " after the offset" : ""));
            }
            return secret.copy();
        }
    }
}
