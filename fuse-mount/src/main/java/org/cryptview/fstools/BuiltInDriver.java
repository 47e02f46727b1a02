package org.cryptview.fstools;

import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.ReadableType;
import org.cryptview.fs.WritableType;

/** A driver of our own, with which the daemon itself serves the files. */
public record BuiltInDriver(ReadableType type) implements FileSystemDriver {
    @Override
    public String choice() {
        return "builtin";
    }

    @Override
    public boolean writes() {
        return type instanceof WritableType;
    }

    @Override
    public boolean needsDevice() {
        return false;
    }

    @Override
    public Optional<String> missingPart() {
        try {
            type.checkDriver();
            return Optional.empty();
        } catch (UnsupportedException e) {
            return Optional.of(
                    e.getMessage() + e.hint().map(hint -> " (" + hint + ")").orElse(""));
        }
    }

    @Override
    public boolean replaysLogInMemory() {
        return type.replaysLogInMemory();
    }

    @Override
    public String toString() {
        return "the built-in driver";
    }
}
