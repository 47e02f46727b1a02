package org.cryptview.system;

import static java.util.Objects.requireNonNullElse;

import org.cryptview.error.UnsupportedException;

/**
 * The user on whose behalf the program runs.
 *
 * @param throughSudo whether that is not the one it runs as
 */
public record Caller(int user, int group, boolean throughSudo) {
    public static Caller current() throws UnsupportedException {
        LibC libc = Posix.libc();
        int user = Posix.isRoot() ? variable("SUDO_UID") : 0;
        return user == 0
                ? new Caller(libc.geteuid(), libc.getegid(), false)
                : new Caller(user, variable("SUDO_GID"), true);
    }

    private static int variable(String name) {
        String text = requireNonNullElse(System.getenv(name), "");
        return text.matches("[0-9]{1,10}") && Long.parseLong(text) <= Integer.MAX_VALUE ? Integer.parseInt(text) : 0;
    }
}
