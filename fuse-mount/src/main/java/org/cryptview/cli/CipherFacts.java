package org.cryptview.cli;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.Traits;

/** What a cipher leaks, for people and for programs. */
public final class CipherFacts {
    private CipherFacts() {}

    public static Map<String, Object> of(CipherSpec spec) {
        Traits traits = new Traits(spec);
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("cipher", spec.toString());
        spec.authentication().ifPresent(pair -> facts.put("integrity", pair.integrity()));
        facts.put("keyBits", spec.keyLengths().stream().map(bytes -> 8 * bytes).toList());
        facts.put("spreadEncrypting", code(traits.encrypting()));
        facts.put("spreadDecrypting", code(traits.decrypting()));
        facts.put("bitFlips", traits.allowsBitFlips());
        facts.put("watermarks", traits.allowsWatermarks());
        facts.put("brokenForDisks", traits.isBrokenForDisks());
        facts.put("openedBy", traits.peers().stream().map(CipherFacts::code).toList());
        facts.put("summary", summary(spec));
        return facts;
    }

    /** Four clauses: about writes, tampering, watermarks and other tools. */
    public static List<String> clauses(CipherSpec spec) {
        Traits traits = new Traits(spec);
        String peers = traits.peers().stream().map(CipherFacts::words).collect(joining(", "));
        return List.of(
                spec.authentication().filter(Authentication::isRandom).isPresent()
                        ? "every write changes the whole sector on disk, even with the same bytes"
                        : "changing one byte changes " + words(traits.encrypting()) + " on disk",
                traits.detectsTampering()
                        ? "a changed sector is noticed, but an older one with its own tag is not"
                        : traits.allowsBitFlips()
                                ? "an attacker CAN flip chosen bits"
                                        + (traits.encrypting() == Traits.Spread.BIT
                                                ? ""
                                                : ", garbling the block before")
                                : "an attacker cannot flip chosen bits, only garble " + words(traits.decrypting()),
                (traits.allowsWatermarks() ? "a watermark CAN be planted" : "no watermark can be planted")
                        + (traits.isBrokenForDisks() ? "; it is broken for disks" : ""),
                peers.isEmpty() ? "only cryptview opens it" : "also opened by " + peers);
    }

    public static String summary(CipherSpec spec) {
        return String.join("; ", clauses(spec));
    }

    private static String words(Traits.Spread spread) {
        return switch (spread) {
            case BIT -> "that byte alone";
            case BLOCK, BLOCK_AND_BIT -> "one block";
            case TWO_BLOCKS -> "two blocks";
            case REST_OF_SECTOR -> "the rest of the sector";
            case SECTOR -> "the whole sector";
        };
    }

    private static String words(Traits.Peer peer) {
        return switch (peer) {
            case DM_CRYPT -> "Linux";
            case QEMU -> "qemu (in LUKS1)";
            case BITLOCKER -> "Windows and dislocker (in BitLocker)";
            case VERACRYPT -> "VeraCrypt (in its own volumes)";
        };
    }

    private static String code(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
