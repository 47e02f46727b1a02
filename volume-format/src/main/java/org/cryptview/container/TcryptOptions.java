package org.cryptview.container;

import java.util.OptionalLong;
import java.util.function.Consumer;

/** Where to look for a VeraCrypt or TrueCrypt header, and what to try on it. By default: at the start, and everything. */
public final class TcryptOptions {
    /** Bytes that a new volume keeps for headers, before its data and again after it. */
    public static final int HEADER_AREA = 128 * 1024;

    /** VeraCrypt's limit, in bytes. TrueCrypt's is half of it. */
    public static final int LONGEST_PASSPHRASE = 128;

    private boolean hidden;
    private boolean backup;
    private OptionalLong systemStart = OptionalLong.empty();
    private String hash = "";
    private String cipher = "";
    private Consumer<String> progress = step -> {};

    /** All defaults. */
    public TcryptOptions() {}

    /** Takes the volume that is hidden within the outer one. */
    public TcryptOptions hidden(boolean wanted) {
        hidden = wanted;
        return this;
    }

    /** Whether the hidden volume is meant. */
    public boolean isHidden() {
        return hidden;
    }

    /** Takes the copy of the header at the container's end. */
    public TcryptOptions backup(boolean wanted) {
        backup = wanted;
        return this;
    }

    /** Whether the copy at the end is meant. */
    public boolean isBackup() {
        return backup;
    }

    /**
     * Takes a Windows system disk, whose header is in the first track of the whole disk.
     *
     * @param start the byte of that disk at which the data storage begins: 0, or the start of one partition
     */
    public TcryptOptions system(long start) {
        systemStart = OptionalLong.of(start);
        return this;
    }

    /** Where on a system disk the data storage begins, if that is meant. */
    public OptionalLong systemStart() {
        return systemStart;
    }

    /** Tries only the functions whose hash has this text in its name. Argon2's name counts as its hash. */
    public TcryptOptions hash(String text) {
        hash = text;
        return this;
    }

    /** The text that narrows the functions; empty for all. */
    public String hash() {
        return hash;
    }

    /** Tries only the ciphers that have this text in their name. */
    public TcryptOptions cipher(String text) {
        cipher = text;
        return this;
    }

    /** The text that narrows the ciphers; empty for all. */
    public String cipher() {
        return cipher;
    }

    /** Has a line told as the search goes on, and an empty one at its end. The calls come from the searching thread. */
    public TcryptOptions progress(Consumer<String> listener) {
        progress = listener;
        return this;
    }

    /** Who is told. */
    public Consumer<String> progress() {
        return progress;
    }
}
