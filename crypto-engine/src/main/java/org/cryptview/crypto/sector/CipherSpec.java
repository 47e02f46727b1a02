package org.cryptview.crypto.sector;

import static java.util.stream.Collectors.joining;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.crypto.block.BlockAlgorithm;
import org.cryptview.crypto.mode.Adiantum;
import org.cryptview.crypto.mode.DraftLrw;
import org.cryptview.crypto.mode.Eme;

/**
 * A cipher as dm-crypt names it, {@code cipher-mode-iv[:hash]}: for example {@code aes-cbc-essiv:sha256}. A cascade
 * names its ciphers in the order in which they encrypt, as cryptsetup does: {@code serpent-aes-xts-plain64}.
 */
public final class CipherSpec {
    /** The kernel crypto API's spelling of the same thing: {@code capi:cbc(aes)-essiv:sha256}. */
    private static final Pattern KERNEL_SPELLING = Pattern.compile("^capi:(\\w+)\\(([\\w,]+)\\)");

    /** The same with ESSIV as a template around the mode: {@code capi:essiv(cbc(aes),sha256)-plain64}. */
    private static final Pattern KERNEL_ESSIV =
            Pattern.compile("capi:essiv\\((\\w+)\\(([\\w,]+)\\),([\\w-]+)\\)-plain64");

    /** Above this many, key lengths are given as a range. Only Blowfish has so many, and they have no gaps. */
    private static final int MOST_LISTED_LENGTHS = 12;

    /** The stream cipher that Adiantum names before its block cipher. */
    private static final Pattern STREAM_CIPHER = Pattern.compile("^xchacha(12|20),");

    private static final Pattern CASCADE = Pattern.compile("([a-z0-9]+(?:-[a-z0-9]+){1,2})-((?:xts|lrw)-[^-]+)");

    private final String text;
    private final List<CipherSpec> passes;
    private final Optional<Authentication> authentication;
    private final BlockAlgorithm algorithm;
    private final int streamRounds;
    private final ChainingMode mode;
    private final IvRule ivRule;
    private final String ivOption;

    private CipherSpec(String text, String cipher, String mode, String iv) {
        String[] ivParts = iv.split(":", 2);
        this.text = text;
        this.passes = List.of();
        this.authentication = Optional.empty();
        Matcher stream = STREAM_CIPHER.matcher(cipher);
        this.streamRounds = stream.find() ? Integer.parseInt(stream.group(1)) : 0;
        this.algorithm = named("cipher", stream.replaceFirst(""), BlockAlgorithm.values());
        this.mode = named("cipher mode", mode, ChainingMode.values());
        // Linux ignores an IV rule after ecb, and a hash after any IV rule but essiv. Real headers have both.
        this.ivRule = this.mode == ChainingMode.ECB ? IvRule.NULL : named("IV rule", ivParts[0], IvRule.values());
        this.ivOption = ivParts.length > 1 ? ivParts[1] : "";
    }

    /** Its sectors are sized and numbered as XTS's are. All else about it is the pair's to say. */
    CipherSpec(String text, Authentication pair) {
        this.text = text;
        this.passes = List.of();
        this.authentication = Optional.of(pair);
        this.streamRounds = 0;
        this.algorithm = BlockAlgorithm.AES;
        this.mode = ChainingMode.XTS;
        this.ivRule = IvRule.PLAIN64;
        this.ivOption = "";
    }

    private CipherSpec(String text, List<CipherSpec> passes) {
        CipherSpec first = passes.get(0);
        this.text = text;
        this.passes = passes;
        this.authentication = Optional.empty();
        this.streamRounds = 0;
        this.algorithm = first.algorithm;
        this.mode = first.mode;
        this.ivRule = first.ivRule;
        this.ivOption = first.ivOption;
        require(
                passes.stream().allMatch(pass -> pass.algorithm.keyLengths().contains(CascadeCipher.KEY_LENGTH)),
                "a cascade takes ciphers with 256-bit keys");
        require(
                ivRule == (mode == ChainingMode.XTS ? IvRule.PLAIN64 : IvRule.BENBI),
                "a cascade ends in xts-plain64 or lrw-benbi");
    }

    /**
     * Parses a spec. As in Linux, {@code aes} and {@code aes-plain} are short for {@code aes-cbc-plain}.
     *
     * @throws UnsupportedAlgorithmException if a part is unknown, or the parts do not fit together
     */
    public static CipherSpec parse(String text) {
        if (text.endsWith("-random")) {
            throw new UnsupportedAlgorithmException(
                    "cipher " + text + " needs room for its IVs, which only LUKS2 with --integrity has");
        }
        Matcher cascade = CASCADE.matcher(text);
        if (cascade.matches()) {
            return new CipherSpec(
                    text,
                    Stream.of(cascade.group(1).split("-"))
                            .map(cipher -> parse(cipher + "-" + cascade.group(2)))
                            .toList());
        }
        String[] parts = usualSpelling(text).split("-", 3);
        boolean shortForm = parts.length == 1 || (parts.length == 2 && parts[1].equals("plain"));
        CipherSpec spec = shortForm
                ? new CipherSpec(text, parts[0], "cbc", "plain")
                : new CipherSpec(text, parts[0], parts[1], parts.length > 2 ? parts[2] : "");
        spec.mode.check(spec);
        spec.ivRule.check(spec);
        return spec;
    }

    private static String usualSpelling(String text) {
        if (!text.startsWith("capi:essiv(")) {
            return KERNEL_SPELLING.matcher(text).replaceFirst("$2-$1");
        }
        Matcher essiv = KERNEL_ESSIV.matcher(text);
        if (!essiv.matches() || essiv.group(1).equals("ecb")) {
            throw new UnsupportedAlgorithmException("cipher " + text + " is not supported: capi:essiv takes a mode with"
                    + " an IV, a hash and plain64, as in capi:essiv(cbc(aes),sha256)-plain64");
        }
        return essiv.replaceFirst("$2-$1-essiv:$3");
    }

    private static <T> T named(String kind, String name, T[] known) {
        for (T candidate : known) {
            if (candidate.toString().equals(name)) {
                return candidate;
            }
        }
        throw new UnsupportedAlgorithmException(kind, name, known);
    }

    /** The lengths that a whole key may have, in bytes and rising. */
    public List<Integer> keyLengths() {
        if (authentication.isPresent()) {
            return authentication.get().keyLengths();
        }
        if (isCascade()) {
            return List.of(mode.keyLength(passes.size() * CascadeCipher.KEY_LENGTH));
        }
        return algorithm.keyLengths().stream()
                .map(part -> mode.keyLength(part) * ivRule.keyParts())
                .distinct()
                .toList();
    }

    /** The key length for a new volume: the longest, but for Elephant, which cryptsetup 2.6 takes only with 32. */
    public int defaultKeyLength() {
        return ivRule == IvRule.ELEPHANT ? 32 : Collections.max(keyLengths());
    }

    /**
     * Checks the length of a whole key, in bytes.
     *
     * @throws UnsupportedAlgorithmException unless it is one of {@link #keyLengths}
     */
    public void checkKeyLength(int length) {
        List<Integer> lengths = keyLengths();
        if (!lengths.contains(length)) {
            String good = lengths.size() > MOST_LISTED_LENGTHS
                    ? 8 * Collections.min(lengths) + " to " + 8 * Collections.max(lengths) + ", in steps of 8"
                    : lengths.stream().map(bytes -> String.valueOf(8 * bytes)).collect(joining(", "));
            throw new UnsupportedAlgorithmException(
                    text + " cannot have a key of " + 8L * length + " bits (it takes " + good + ")");
        }
    }

    /** The most bytes that a sector may have. */
    public int largestSector() {
        if (ivRule == IvRule.P1619) {
            return DraftLrw.LARGEST_UNIT;
        }
        return mode == ChainingMode.EME ? Eme.LARGEST_SECTOR : ChainingMode.LARGEST_SECTOR;
    }

    /** One spec for each mode, and for each IV rule that changes what a mode is good for. */
    public static List<CipherSpec> examples() {
        return Stream.of(
                        "aes-xts-plain64",
                        "aes-lrw-benbi",
                        "aes-lrw-p1619",
                        "aes-cbc-essiv:sha256",
                        "aes-cbc-eboiv",
                        "aes-cbc-elephant",
                        "xchacha12,aes-adiantum-plain64",
                        "aes-eme-plain64",
                        "aes-ige-essiv:sha256",
                        "aes-tc1-plain64",
                        "aes-tc2-plain64",
                        "aes-tc3-plain64",
                        "aes-cbc-plain64",
                        "aes-ctr-plain64",
                        "aes-ecb")
                .map(CipherSpec::parse)
                .toList();
    }

    /** The spec in its usual, full spelling. */
    public String canonical() {
        if (isCascade() || authentication.isPresent()) {
            return text;
        }
        String iv = ivRule == IvRule.ESSIV ? ivRule + ":" + IvRule.essivName(this) : ivRule.toString();
        String stream = streamRounds == 0 ? "" : "xchacha" + streamRounds + ",";
        return stream + algorithm + "-" + mode + (mode == ChainingMode.ECB ? "" : "-" + iv);
    }

    /** The check that goes with it, if its sectors have tags. It then takes an {@link AuthenticatedCipher}. */
    public Optional<Authentication> authentication() {
        return authentication;
    }

    /** Whether it has several ciphers, one after the other. */
    public boolean isCascade() {
        return !passes.isEmpty();
    }

    /** The single ciphers of a cascade, in the order in which they encrypt. */
    List<CipherSpec> passes() {
        return passes;
    }

    /** Refuses this spec, for a reason that continues the sentence. */
    void require(boolean condition, String reason) {
        if (!condition) {
            throw new UnsupportedAlgorithmException("cipher " + text + " is not possible: " + reason);
        }
    }

    BlockAlgorithm algorithm() {
        return algorithm;
    }

    ChainingMode mode() {
        return mode;
    }

    IvRule ivRule() {
        return ivRule;
    }

    String ivOption() {
        return ivOption;
    }

    int ivLength() {
        return mode == ChainingMode.ADIANTUM ? Adiantum.IV_LENGTH : algorithm.blockLength();
    }

    int streamRounds() {
        return streamRounds;
    }

    /** The spec as it was given. */
    @Override
    public String toString() {
        return text;
    }
}
