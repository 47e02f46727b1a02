package org.cryptview.user;

/** The exit codes, which are cryptsetup's. */
public enum ExitCode {
    SUCCESS(0, "success"),
    FAILURE(1, "wrong usage, an unsupported or damaged container, or an I/O error"),
    WRONG_SECRET(2, "wrong passphrase or key"),
    NO_MEMORY(3, "not enough memory"),
    NO_CONTAINER(4, "the container is missing or unreadable"),
    BUSY(5, "in use, or exists already");

    private final int number;
    private final String meaning;

    ExitCode(int number, String meaning) {
        this.number = number;
        this.meaning = meaning;
    }

    public int number() {
        return number;
    }

    public String meaning() {
        return meaning;
    }
}
