package org.cryptview.encryption;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import org.cryptview.encryption.bitlocker.BitLockerFormat;
import org.cryptview.encryption.luks.LuksFormat;
import org.cryptview.encryption.plain.PlainFormat;
import org.cryptview.encryption.veracrypt.VeraCryptFormat;
import org.cryptview.error.UnsupportedException;

/** The list of container formats. */
public final class Formats {
    /** The end of a hint for a place that is too small. */
    static final String SMALLEST_HEADER = ", and --type luks1 has a smaller header";

    private Formats() {}

    /** One for each value of {@code --type}. They are made anew each time, since options change them. */
    public static List<ContainerFormat> all() {
        return List.of(
                new LuksFormat("luks"),
                new LuksFormat("luks1"),
                new LuksFormat("luks2"),
                new BitLockerFormat(),
                new PlainFormat(),
                new VeraCryptFormat("tcrypt"),
                new VeraCryptFormat("veracrypt"),
                new VeraCryptFormat("truecrypt"));
    }

    /** Without {@code --type}, a container is found by its signature, and a new one is LUKS2. */
    public static ContainerFormat unnamed() {
        return new LuksFormat("");
    }

    public static Optional<ContainerFormat> named(String type) {
        return all().stream()
                .filter(format -> format.type().equalsIgnoreCase(type))
                .findFirst();
    }

    public static List<ContainerFormat> supporting(ContainerOperation operation) {
        return all().stream().filter(format -> format.supports(operation)).toList();
    }

    /** The names of those formats, for a message. */
    public static String titlesSupporting(ContainerOperation operation) {
        return supporting(operation).stream()
                .map(ContainerFormat::title)
                .distinct()
                .collect(joining(" and "));
    }

    /** For a format whose whole secret is one passphrase or one key file. */
    public static UnsupportedException noSecondFactors() {
        return new UnsupportedException("a PIM, and more than one key file, go only with --type tcrypt");
    }
}
