package org.cryptview.cli;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** For a line of fstab with the type fuse.cryptview, mount(8) runs "cryptview CONTAINER DIR -o OPTIONS". */
public final class FstabArguments {
    /** What is meant for mount(8) or systemd, what we never allow, and what Linux no longer looks at. */
    private static final Pattern PASSED_OVER = Pattern.compile("defaults|rw|(no)?(auto|dev|suid|user|mand|iversion)"
            + "|users|owner|group|nofail|_netdev|silent|loud|r?(private|shared|slave|unbindable)|seclabel"
            + "|(?i:x)-.*|(comment|user|u?helper)=.*");

    /** The general options that are handed on to the file system. */
    private static final Pattern FLAG = Pattern.compile(
            "(no)?(exec|(dir|rel|strict)?atime|lazytime|symfollow)|a?sync|dirsync|(fs|def|root)?context=.*");

    /** A comma within double quotes belongs to the value. */
    private static final Pattern OPTION = Pattern.compile("(?:[^,\"]|\"[^\"]*\")++");

    private FstabArguments() {}

    /** Turns such a call into one of {@code open}. Any other stays as it is. */
    public static String[] translate(String[] arguments) {
        if (arguments.length != 4
                || !arguments[2].equals("-o")
                || !arguments[1].startsWith("/")
                || !arguments[0].contains("/")) {
            return arguments;
        }
        List<String> options = OPTION.matcher(arguments[3])
                .results()
                .map(MatchResult::group)
                .filter(option -> !PASSED_OVER.matcher(option).matches())
                .toList();
        // mount(8) repeats the whole line for a remount, and adds FUSE's own options from the mount table.
        boolean remount = options.contains("remount");
        Stream<String> wanted = options.stream()
                .filter(option -> !remount
                        || option.matches("remount|ro")
                        || FLAG.matcher(option).matches())
                .map(FstabArguments::asOption);
        return Stream.of(Stream.of("open", "--if-closed"), wanted, Stream.of("--", arguments[0], arguments[1]))
                .flatMap(words -> words)
                .toArray(String[]::new);
    }

    private static String asOption(String option) {
        if (FLAG.matcher(option).matches()) {
            return "--mount-flag=" + option;
        }
        String[] parts = option.split("=", 2);
        String name = parts[0].equals("ro") ? "--read-only" : "--" + parts[0].replace('_', '-');
        return parts.length == 1 ? name : name + "=" + parts[1].replaceFirst("(?s)^\"(.*)\"$", "$1");
    }
}
