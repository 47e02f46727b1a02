package org.cryptview.cli;

import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** For a line of fstab with the type fuse.cryptview, mount(8) runs "cryptview CONTAINER DIR -o OPTIONS". */
public final class Fstab {
    /** What is meant for mount(8) or systemd, and what we never allow or always do. */
    private static final Pattern PASSED_OVER = Pattern.compile(
            "defaults|rw|(no)?(auto|dev|suid|user)|users|owner|group|exec|async|atime|relatime|nofail|_netdev|(?i:x)-.*|(comment|user)=.*");

    /** A comma within double quotes belongs to the value. */
    private static final Pattern OPTION = Pattern.compile("(?:[^,\"]|\"[^\"]*\")++");

    /** The flags that are handed on to the file system. */
    enum Flag {
        NOEXEC,
        NOATIME,
        NODIRATIME,
        SYNC;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private Fstab() {}

    /** Turns such a call into one of {@code open}. Any other stays as it is. */
    public static String[] translate(String[] arguments) {
        if (arguments.length != 4
                || !arguments[2].equals("-o")
                || !arguments[1].startsWith("/")
                || !arguments[0].contains("/")) {
            return arguments;
        }
        Stream<String> options = OPTION.matcher(arguments[3])
                .results()
                .map(MatchResult::group)
                .filter(option -> !PASSED_OVER.matcher(option).matches())
                .map(Fstab::asOption);
        return Stream.of(Stream.of("open", "--if-closed"), options, Stream.of("--", arguments[0], arguments[1]))
                .flatMap(words -> words)
                .toArray(String[]::new);
    }

    private static String asOption(String option) {
        if (Stream.of(Flag.values()).anyMatch(flag -> flag.toString().equals(option))) {
            return "--mount-flag=" + option;
        }
        String[] parts = option.split("=", 2);
        String name = parts[0].equals("ro") ? "--read-only" : "--" + parts[0].replace('_', '-');
        return parts.length == 1 ? name : name + "=" + parts[1].replaceFirst("(?s)^\"(.*)\"$", "$1");
    }
}
