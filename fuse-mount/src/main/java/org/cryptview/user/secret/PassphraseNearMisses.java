package org.cryptview.user.secret;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cryptview.crypto.Secret;
import org.cryptview.error.WrongSecretException;

/**
 * The secrets that the user may have meant: the given one without what an editor, a shell or a keyboard adds. They
 * serve only to explain a failure, since a container that opened with one would not open under cryptsetup.
 */
public final class PassphraseNearMisses implements AutoCloseable {
    /** A longer secret is taken to be binary, and is not tried in other encodings. */
    private static final int LONGEST_TEXT = 4096;

    private final List<Variant> variants = new ArrayList<>();

    /** A secret, and how the given one must be changed to become it. */
    record Variant(Secret secret, List<String> changes) {}

    PassphraseNearMisses(Secret given) {
        variants.add(new Variant(given.copy(), List.of()));
        if (given.length() <= LONGEST_TEXT) {
            extend(this::reencode);
        }
        extend(this::dropLineEnd);
        if (given.length() <= LONGEST_TEXT) {
            extend(this::normalize);
        }
    }

    /** Returns if the secret fits, and fails with a {@link WrongSecretException} if not. */
    @FunctionalInterface
    public interface Check {
        void of(Secret secret) throws IOException;
    }

    /** For a secret that is wrong: if a near miss of it fits, this fails with an error that says which. */
    public static void explain(Secret wrong, Check check) throws IOException {
        try (PassphraseNearMisses misses = new PassphraseNearMisses(wrong)) {
            for (Variant variant : misses.variants()) {
                try {
                    check.of(variant.secret());
                } catch (WrongSecretException alsoWrong) {
                    continue;
                }
                throw new WrongSecretException(
                        "wrong passphrase, but it would fit " + String.join(" and ", variant.changes()),
                        "every byte counts; a key file must have nothing added, not even a newline at its end");
            }
        }
    }

    /** Those with the fewest changes come first. */
    List<Variant> variants() {
        return variants.stream()
                .skip(1)
                .sorted(Comparator.comparingInt(variant -> variant.changes().size()))
                .toList();
    }

    private void extend(Consumer<Variant> step) {
        List.copyOf(variants).forEach(step);
    }

    private void reencode(Variant from) {
        byte[] bytes = from.secret().bytes();
        if (has(bytes, 0, 0xef, 0xbb, 0xbf)) {
            add(from, from.secret().slice(3, bytes.length), "without the byte-order mark at its start");
        }
        int mark = has(bytes, 0, 0xff, 0xfe) || has(bytes, 0, 0xfe, 0xff) ? 2 : 0;
        boolean bigEndian = has(bytes, 0, 0xfe, 0xff) || has(bytes, 0, 0);
        if (mark > 0 || bigEndian || has(bytes, 1, 0)) {
            // Reading up to the first LF may have cut the last character in half.
            ByteBuffer units = ByteBuffer.wrap(bytes, mark, (bytes.length - mark) & ~1);
            text(units, bigEndian ? UTF_16BE : UTF_16LE, text -> add(from, utf8(text), "in UTF-8 instead of UTF-16"));
        }
    }

    private void dropLineEnd(Variant from) {
        byte[] bytes = from.secret().bytes();
        int length = bytes.length;
        if (has(bytes, length - 2, '\r', '\n')) {
            add(from, from.secret().slice(0, length - 2), "without the CRLF (a Windows newline) at its end");
        } else if (has(bytes, length - 1, '\n')) {
            add(from, from.secret().slice(0, length - 1), "without the newline (LF) at its end");
        } else if (has(bytes, length - 1, '\r')) {
            add(from, from.secret().slice(0, length - 1), "without the CR of the CRLF (a Windows newline) at its end");
        }
    }

    private void normalize(Variant from) {
        text(ByteBuffer.wrap(from.secret().bytes()), UTF_8, text -> {
            for (Normalizer.Form form : List.of(Normalizer.Form.NFC, Normalizer.Form.NFD)) {
                if (text.chars().anyMatch(unit -> unit > 0x7f) && !Normalizer.isNormalized(text, form)) {
                    CharBuffer normal = CharBuffer.wrap(Normalizer.normalize(text, form));
                    add(from, utf8(normal), "in Unicode normal form " + form);
                }
            }
        });
    }

    private void add(Variant from, Secret secret, String change) {
        variants.add(new Variant(
                secret,
                Stream.concat(from.changes().stream(), Stream.of(change)).toList()));
    }

    /** Lends the text to {@code use}, if the bytes are text. */
    private static void text(ByteBuffer bytes, Charset charset, Consumer<CharBuffer> use) {
        CharBuffer text = CharBuffer.allocate(bytes.remaining());
        if (!charset.newDecoder().decode(bytes, text, true).isError()) {
            use.accept(text.flip());
        }
        Arrays.fill(text.array(), '\0');
    }

    private static Secret utf8(CharBuffer text) {
        try (Secret room = Secret.adopt(new byte[3 * text.remaining()])) {
            ByteBuffer bytes = ByteBuffer.wrap(room.bytes());
            UTF_8.newEncoder().encode(text, bytes, true);
            return room.slice(0, bytes.position());
        }
    }

    private static boolean has(byte[] bytes, int at, int... expected) {
        return at >= 0
                && at + expected.length <= bytes.length
                && IntStream.range(0, expected.length).allMatch(i -> bytes[at + i] == (byte) expected[i]);
    }

    @Override
    public void close() {
        variants.forEach(variant -> variant.secret().close());
    }
}
