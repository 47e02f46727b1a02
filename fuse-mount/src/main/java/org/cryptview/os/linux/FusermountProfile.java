package org.cryptview.os.linux;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/**
 * AppArmor's profile for fusermount3, with which Ubuntu 25.04 and later let an ordinary user mount only below a few
 * folders. Its versions differ, and an administrator can add to it, so the folders are read from its rules.
 *
 * @param targets the patterns of the folders, as the rules have them
 */
record FusermountProfile(List<String> targets) {
    static final String ADDITIONS = "/etc/apparmor.d/local/fusermount3";

    /** A rule for any type of FUSE mount, and not for one program's alone. */
    private static final Pattern RULE = Pattern.compile(
            "\\s*(?:allow\\s+)?mount\\s+(?:fstype=(?:@\\{fuse_types}|fuse\\.?\\*)\\s+)?(options.*)?->\\s*(\\S+),\\s*(?:#.*)?");

    /** Empty where it is not in force. Only root may ask the kernel that, so this goes by the files below {@code root}. */
    static Optional<FusermountProfile> inForce(Path root) {
        Path profiles = root.resolve("etc/apparmor.d");
        boolean enabled = ProcFiles.read(root.resolve("sys/module/apparmor/parameters/enabled"))
                        .filter(value -> value.startsWith("Y"))
                        .isPresent()
                && !Files.exists(profiles.resolve("disable/fusermount3"));
        Optional<String> shipped = enabled ? ProcFiles.read(profiles.resolve("fusermount3")) : Optional.empty();
        return shipped.filter(text -> !text.matches("(?s).*flags=\\([^)]*(complain|unconfined).*"))
                .map(text -> targetsIn(
                        Stream.concat(Stream.of(text), ProcFiles.read(profiles.resolve("local/fusermount3")).stream())))
                .filter(targets -> !targets.isEmpty())
                .map(FusermountProfile::new);
    }

    private static List<String> targetsIn(Stream<String> files) {
        return files.flatMap(String::lines)
                .map(RULE::matcher)
                .filter(Matcher::matches)
                .filter(rule -> rule.group(1) == null || rule.group(1).contains("rw"))
                .map(rule -> rule.group(2))
                .distinct()
                .toList();
    }

    boolean allows(Path folder) {
        return targets.stream().anyMatch(target -> matches(target, folder));
    }

    /** The folders below which it allows a mount, for people. */
    List<String> folders() {
        return targets.stream()
                .map(target -> target.replace("@{HOME}", "your home folder")
                        .replace("@{run}", "/run")
                        .replace("@{uid}", "UID")
                        .replaceFirst("/(\\{,|\\*).*", ""))
                .distinct()
                .toList();
    }

    /** AppArmor's patterns are globs. To it a folder ends in a slash, which a path keeps only before another name. */
    private static boolean matches(String target, Path folder) {
        String glob = target.replace("@{HOME}", "{/home/*,/root}")
                .replace("@{run}", "{/run,/var/run}")
                .replace("@{uid}", "*");
        try {
            return folder.getFileSystem().getPathMatcher("glob:" + glob + ".").matches(folder.resolve("."));
        } catch (PatternSyntaxException beyondJavasGlobs) {
            return false;
        }
    }
}
