package org.cryptview.os.posix;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.cryptview.error.UnsupportedException;

/** The user on whose behalf the program runs. Under sudo, that is not the user that it runs as. */
public record CallingUser(int user, int group, boolean throughSudo) {
    private static final Path USER_MAP = Path.of("/proc/self/uid_map");
    private static final String ALL_USERS = "4294967295";

    public static CallingUser current() throws UnsupportedException {
        LibC libc = Posix.libc();
        int user = Posix.isRoot() ? variable("SUDO_UID") : 0;
        return user == 0
                ? new CallingUser(libc.geteuid(), libc.getegid(), false)
                : new CallingUser(user, variable("SUDO_GID"), true);
    }

    /** Root in a user namespace has none over the files of users whom that does not map. */
    public boolean hasPowerOverAllFiles() throws IOException {
        return throughSudo
                || (user == 0
                        && (!Files.exists(USER_MAP)
                                || Files.readString(USER_MAP).contains(ALL_USERS)));
    }

    /** Gives the caller a file that was made under sudo. A symbolic link is not followed. */
    public void takeOver(Path file) throws IOException {
        if (throughSudo) {
            Files.setAttribute(file, "unix:uid", user, LinkOption.NOFOLLOW_LINKS);
            Files.setAttribute(file, "unix:gid", group, LinkOption.NOFOLLOW_LINKS);
        }
    }

    private static int variable(String name) {
        String text = requireNonNullElse(System.getenv(name), "");
        return text.matches("[0-9]{1,10}") && Long.parseLong(text) <= Integer.MAX_VALUE ? Integer.parseInt(text) : 0;
    }
}
