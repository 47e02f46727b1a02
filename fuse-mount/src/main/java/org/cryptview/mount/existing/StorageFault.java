package org.cryptview.mount.existing;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.storage.StorageFullException;
import org.cryptview.user.Failure;

/** What has gone wrong beneath a container. No check of the file system inside can mend that, and one may do harm. */
public enum StorageFault {
    FULL("the disk that holds %s has run full", "make room there"),
    /** The file system that has its file is out of the mount table, as after a stick is pulled. */
    DETACHED("the disk that holds %s is no longer mounted", "plug it in or mount it again"),
    MISSING("%s is no longer there", "plug its disk in again, or look for a rescued copy beside it"),
    DISK(
            "the disk or share that holds %s has given an I/O error",
            "plug it in or connect it again (if it is failing, copy the container off it)"),
    SERVER("the server of %s has failed or is out of reach", "bring it back");

    private final String statement;
    private final String remedy;

    StorageFault(String statement, String remedy) {
        this.statement = statement;
        this.remedy = remedy;
    }

    /** What an error from a container's own storage stands for. The address is a path, or a server's URI. */
    public static StorageFault of(IOException error, String address) {
        // Java gives the text of an errno, but not its number.
        if (error instanceof StorageFullException
                || Failure.reason(error).matches("(?s).*(No space left|uota exceeded).*")) {
            return FULL;
        }
        if (error instanceof NoSuchFileException) {
            return MISSING;
        }
        return address.startsWith("/") ? DISK : SERVER;
    }

    /** Empty for a name that only a later version knows. */
    static Optional<StorageFault> named(String name) {
        return Stream.of(values())
                .filter(fault -> fault.toString().equals(name))
                .findFirst();
    }

    /** The cause, and what to do about it. */
    public String onceClosed(String container) {
        return advice(container, "");
    }

    /** The same for a container that has yet to be closed. */
    public String whileOpen(String container) {
        return advice(container, "close the container, ");
    }

    private String advice(String container, String firstStep) {
        return statement.replace("%s", container) + ": " + firstStep + remedy
                + ", and then open the container as before";
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
