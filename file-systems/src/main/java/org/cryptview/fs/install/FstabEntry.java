package org.cryptview.fs.install;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.fs.FileSystemTags;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;

/** A line of fstab(5). Each text has a character for each byte. */
record FstabEntry(String device, FilePath folder, String type, List<String> options) {
    private static final Pattern OCTAL = Pattern.compile("\\\\([0-3][0-7]{2})");
    private static final Pattern HEXADECIMAL = Pattern.compile("\\\\x(\\p{XDigit}{2})");
    private static final Pattern TAG =
            Pattern.compile("(?s)(UUID|LABEL)=([\"']?)(.*)\\2|/dev/disk/by-(uuid|label)/(.*)");

    /** Lines that are no entries are passed over, as mount(8) does. */
    static List<FstabEntry> allIn(String text) {
        return text.lines()
                .map(line -> Stream.of(line.strip().split("[ \t]+"))
                        .map(field -> unescape(OCTAL, field, 8))
                        .toList())
                .filter(fields -> fields.size() >= 3
                        && !fields.get(0).startsWith("#")
                        && fields.get(1).startsWith("/"))
                .map(fields -> new FstabEntry(
                        fields.get(0),
                        FilePath.of(stepsOf(fields.get(1))),
                        fields.get(2),
                        fields.size() > 3 ? List.of(fields.get(3).split(",")) : List.of()))
                .toList();
    }

    /** The folder has no slash in front, so the root's is empty. */
    boolean isRoot() {
        return folder.latin1().isEmpty();
    }

    /** Whether it brings stored files at every boot. Swap, tmpfs and proc do not. */
    boolean isStored() {
        return !type.equals("swap")
                && (!options.contains("noauto") || options.contains("x-systemd.automount"))
                && (isTag() || type.equals("zfs") || device.matches("(?s)(PARTUUID|PARTLABEL|ID)=.*|/.*|.*:.*"));
    }

    boolean isTag() {
        return TAG.matcher(device).matches();
    }

    boolean names(FileSystemTags tags) {
        Matcher tag = TAG.matcher(device);
        if (!tag.matches()) {
            return false;
        }
        String value = tag.group(1) != null ? tag.group(3) : unescape(HEXADECIMAL, tag.group(5), 16);
        return requireNonNullElse(tag.group(1), tag.group(4)).equalsIgnoreCase("uuid")
                ? value.equalsIgnoreCase(tags.uuid())
                : value.equals(tags.label());
    }

    /** Of "group/volume". The device mapper doubles the hyphens in each. */
    boolean namesLogicalVolume(String name) {
        String mapped = name.replace("-", "--").replace('/', '-');
        return name.contains("/")
                && List.of("/dev/" + name, "/dev/mapper/" + mapped, "/dev/disk/by-id/dm-name-" + mapped)
                        .contains(device);
    }

    Optional<String> option(String name) {
        return options.stream()
                .filter(option -> option.startsWith(name + "="))
                .reduce((earlier, last) -> last)
                .map(option -> option.substring(name.length() + 1));
    }

    private static List<FileName> stepsOf(String path) {
        return new FilePath(path)
                .steps().stream().filter(step -> !step.equals(FileName.DOT)).toList();
    }

    private static String unescape(Pattern escape, String text, int radix) {
        return escape.matcher(text)
                .replaceAll(
                        match -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(match.group(1), radix))));
    }
}
