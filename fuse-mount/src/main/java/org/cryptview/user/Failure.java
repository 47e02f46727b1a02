package org.cryptview.user;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Optional;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.error.BusyException;
import org.cryptview.error.ContainerException;
import org.cryptview.error.NotEnoughMemoryException;
import org.cryptview.error.WrongSecretException;
import org.jspecify.annotations.Nullable;

/** An error as the user sees it: a cause in one line, perhaps a hint, and an exit code. */
public final class Failure extends IOException {
    private static final long serialVersionUID = 1L;

    private final ExitCode code;
    private final @Nullable String hint;

    public Failure(String message, @Nullable String hint) {
        this(ExitCode.FAILURE, message, hint);
    }

    public Failure(ExitCode code, String message, @Nullable String hint) {
        super(message);
        this.code = code;
        this.hint = hint;
    }

    /** Gives every other exception its exit code and its words. */
    public static Failure of(Throwable error) {
        if (error instanceof Failure failure) {
            return failure;
        }
        if (error instanceof UncheckedIOException unchecked) {
            return of(requireNonNull(unchecked.getCause()));
        }
        if (error instanceof ContainerException known) {
            return new Failure(codeOf(known), reason(known), known.hint().orElse(null));
        }
        if (error instanceof OutOfMemoryError) {
            return new Failure(ExitCode.NO_MEMORY, "not enough memory: " + reason(error), null);
        }
        if (error instanceof FileSystemException file) {
            return new Failure(file.getFile() + ": " + reason(file), null);
        }
        if (error instanceof IOException || error instanceof UnsupportedAlgorithmException) {
            return new Failure(reason(error), null);
        }
        return new Failure("internal error: " + error, "--debug shows where it happened");
    }

    private static ExitCode codeOf(ContainerException error) {
        if (error instanceof WrongSecretException) {
            return ExitCode.WRONG_SECRET;
        }
        if (error instanceof NotEnoughMemoryException) {
            return ExitCode.NO_MEMORY;
        }
        return error instanceof BusyException ? ExitCode.BUSY : ExitCode.FAILURE;
    }

    /** What went wrong, without the file's name. Java gives the commonest causes a class instead of a text. */
    public static String reason(Throwable error) {
        if (error instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        if (error instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (error instanceof FileAlreadyExistsException) {
            return "it exists already";
        }
        String text = error instanceof FileSystemException file ? file.getReason() : error.getMessage();
        return requireNonNullElse(text, error.getClass().getSimpleName());
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }

    public ExitCode code() {
        return code;
    }

    public Optional<String> hint() {
        return Optional.ofNullable(hint);
    }
}
