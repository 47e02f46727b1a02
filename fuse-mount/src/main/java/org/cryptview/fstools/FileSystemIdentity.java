package org.cryptview.fstools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;

/**
 * What names a new file system.
 *
 * @param id its UUID or its serial number, as blkid prints that
 * @param time that of its making, if it is to be the same in every run
 */
public record FileSystemIdentity(Optional<String> label, Optional<String> id, Optional<Instant> time) {
    /**
     * What one type of file system takes.
     *
     * @param labelInBytes whether the label's length counts in UTF-8, or else in UTF-16
     * @param idForm an ID, with an X for each hexadecimal digit
     */
    public record Limits(int longestLabel, boolean labelInBytes, String idForm) {
        public static final String UUID_FORM = "XXXXXXXX-XXXX-XXXX-XXXX-XXXXXXXXXXXX";
        public static final String SERIAL_FORM = "XXXX-XXXX";
    }

    /** Some programs would cut a label short, and go on. */
    public void check(Mkfs mkfs) throws UnsupportedException {
        Limits limits = mkfs.limits();
        if (label.filter(text ->
                        (limits.labelInBytes() ? text.getBytes(UTF_8).length : text.length()) > limits.longestLabel())
                .isPresent()) {
            throw new UnsupportedException("--fs-label is too long: " + mkfs + " takes " + limits.longestLabel()
                    + (limits.labelInBytes() ? " bytes" : " characters"));
        }
        if (id.filter(text -> !text.matches(limits.idForm().replace("X", "\\p{XDigit}")))
                .isPresent()) {
            throw new UnsupportedException(
                    "for " + mkfs + ", --fs-uuid has the form " + limits.idForm() + ", where X is a hexadecimal digit");
        }
    }

    /** With a fixed time, one that has no ID gets it from a digest of its content. */
    public FileSystemIdentity derivedFrom(byte[] digest, Mkfs mkfs) {
        Iterator<Integer> digits = UUID.nameUUIDFromBytes(digest)
                .toString()
                .replace("-", "")
                .chars()
                .boxed()
                .iterator();
        String derived = mkfs.limits()
                .idForm()
                .chars()
                .mapToObj(sign -> Character.toString(sign == 'X' ? digits.next() : sign))
                .collect(joining());
        return new FileSystemIdentity(label, id.or(() -> time.map(fixed -> derived)), time);
    }

    /** The options of a mkfs that has a word for each. */
    public List<String> options(String forLabel, Function<String, List<String>> forId) {
        return Stream.concat(
                        label.stream().flatMap(text -> Stream.of(forLabel, text)),
                        id.stream().map(forId).flatMap(List::stream))
                .toList();
    }
}
