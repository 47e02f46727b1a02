package org.cryptview.task.tar;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.Accounts;

/** An access control list as tar has it, "user::rw-,group:staff:r--:50", and as Linux's extended attribute has it. */
final class AclText {
    private static final int VERSION = 2;
    private static final int ENTRY = 8;
    private static final int NO_ID = -1;

    /** The tag of each is one bit, from the lowest on. The second and the fourth are for entries that name somebody. */
    private static final List<String> TAGS = List.of("user", "user", "group", "group", "mask", "other");

    /** bsdtar adds the number after a name, and GNU tar may add a comment. */
    private static final Pattern TEXT = Pattern.compile(
            "\\s*(?:default:)?(user|group|mask|other):(?:([^:]*):)?([r-])([w-])([x-])(?::([0-9]{1,10}))?\\s*(?:#.*)?");

    private record AclEntry(int tag, int permissions, int id) {}

    private AclText() {}

    /** With numbers only. It is empty for what is no ACL. */
    static Optional<String> of(byte[] attribute) {
        ByteBuffer bytes = ByteBuffer.wrap(attribute).order(LITTLE_ENDIAN);
        List<String> entries = new ArrayList<>();
        for (int at = Integer.BYTES; at + ENTRY <= attribute.length; at += ENTRY) {
            int kind = Integer.numberOfTrailingZeros(bytes.getChar(at));
            int bits = bytes.getChar(at + 2);
            if (kind >= TAGS.size()) {
                return Optional.empty();
            }
            entries.add("%s:%s:%c%c%c"
                    .formatted(
                            TAGS.get(kind),
                            kind == 1 || kind == 3 ? Integer.toUnsignedString(bytes.getInt(at + 4)) : "",
                            "-r".charAt(bits >> 2 & 1),
                            "-w".charAt(bits >> 1 & 1),
                            "-x".charAt(bits & 1)));
        }
        return entries.isEmpty() ? Optional.empty() : Optional.of(String.join(",", entries));
    }

    static byte[] parse(String text) throws IOException {
        List<AclEntry> entries = new ArrayList<>();
        for (String line : text.strip().split("[,\n]+", -1)) {
            entries.add(entryIn(line));
        }
        entries.sort(Comparator.comparingInt(AclEntry::tag).thenComparing(AclEntry::id, Integer::compareUnsigned));
        ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES + ENTRY * entries.size())
                .order(LITTLE_ENDIAN)
                .putInt(VERSION);
        entries.forEach(entry -> bytes.putChar((char) entry.tag())
                .putChar((char) entry.permissions())
                .putInt(entry.id()));
        return bytes.array();
    }

    private static AclEntry entryIn(String line) throws IOException {
        Matcher parts = TEXT.matcher(line);
        if (!parts.matches()) {
            throw new DamagedException("an ACL has the entry '" + line + "'");
        }
        String kind = parts.group(1);
        String who = requireNonNullElse(parts.group(6), requireNonNullElse(parts.group(2), ""));
        int permissions = Integer.parseInt(
                (parts.group(3) + parts.group(4) + parts.group(5))
                        .replace('-', '0')
                        .replaceAll("[rwx]", "1"),
                2);
        return who.isEmpty()
                ? new AclEntry(1 << TAGS.indexOf(kind), permissions, NO_ID)
                : new AclEntry(1 << TAGS.lastIndexOf(kind), permissions, idOf(kind, who));
    }

    /** GNU tar writes only the name, and looks it up where it unpacks. */
    private static int idOf(String kind, String who) throws IOException {
        return who.matches("[0-9]{1,10}")
                ? (int) Long.parseLong(who)
                : Accounts.idOf(who, kind.equals("group"))
                        .orElseThrow(
                                () -> new UnsupportedException(
                                        "an ACL names the " + kind + " " + who + ", which this system does not know",
                                        "make the tar file with bsdtar, or with GNU tar's --xattrs --xattrs-include='*', which keep the numbers"));
    }
}
