package org.cryptview.formats.bitlocker;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.BitLockerKeys;
import org.cryptview.error.DamagedException;

/** One sealed copy of the master key, which in turn seals the volume key. */
record Protector(UUID id, Protector.Kind kind, List<Entry> properties) {
    /** Each try of a password costs a fixed time, so their number is limited. */
    private static final int MOST = 64;

    private static final int FIXED_PART = 28;
    private static final int KEY_LENGTH = 32;
    private static final int SALT_LENGTH = 16;

    /** What seals it. */
    enum Kind {
        CLEAR_KEY(0x00, "clear key"),
        TPM(0x01, "TPM"),
        STARTUP_KEY(0x02, "startup key"),
        TPM_AND_STARTUP_KEY(0x03, "TPM and startup key"),
        TPM_AND_PIN(0x05, "TPM and PIN"),
        TPM_PIN_AND_STARTUP_KEY(0x07, "TPM, PIN and startup key"),
        RECOVERY_PASSWORD(0x08, "recovery password"),
        SMART_CARD(0x10, "smart card"),
        PASSWORD(0x20, "password"),
        UNKNOWN(-1, "unknown");

        private final int number;
        private final String words;

        Kind(int number, String words) {
            this.number = number;
            this.words = words;
        }

        static Kind numbered(int number) {
            return Stream.of(values())
                    .filter(kind -> kind.number == number)
                    .findFirst()
                    .orElse(UNKNOWN);
        }

        @Override
        public String toString() {
            return words;
        }
    }

    static List<Protector> listedIn(Metadata metadata) throws DamagedException {
        List<Protector> protectors = new ArrayList<>();
        for (Entry entry : metadata.entries()) {
            if (entry.is(Entry.ROLE_PROTECTOR, Entry.PROTECTOR)) {
                List<Entry> properties = entry.children(FIXED_PART);
                Kind kind = Kind.numbered(entry.value().getChar(26) >> 8);
                protectors.add(new Protector(BitLockerStructures.guid(entry.value(), 0), kind, properties));
            }
        }
        BitLockerStructures.require(
                protectors.size() <= MOST, "it has " + protectors.size() + " protectors; the limit is " + MOST);
        return protectors;
    }

    /** The key in a .BEK file, if the bytes are one. */
    static Optional<Secret> startupKeyIn(Secret file) {
        try {
            Optional<Entry> external = Entry.first(
                    Entry.ofSet(ByteBuffer.wrap(file.bytes()).order(LITTLE_ENDIAN)),
                    Entry.ROLE_STARTUP_KEY,
                    Entry.EXTERNAL_KEY);
            Optional<Entry> key = external.isEmpty()
                    ? Optional.empty()
                    : Entry.first(external.get().children(24), Entry.ROLE_PROPERTY, Entry.KEY);
            return key.isEmpty()
                    ? Optional.empty()
                    : Optional.of(Secret.adopt(key.get().material(KEY_LENGTH)));
        } catch (DamagedException somethingElse) {
            return Optional.empty();
        }
    }

    /** The master key, if the input fits: a startup key as it is, or what a password of either kind has become. */
    Optional<Secret> open(Secret input) throws DamagedException {
        try (Secret key = switch (kind) {
            case CLEAR_KEY -> Secret.adopt(property(Entry.KEY).material(KEY_LENGTH));
            case PASSWORD, RECOVERY_PASSWORD ->
                BitLockerKeys.stretch(input, property(Entry.SALT).material(SALT_LENGTH));
            default -> input.copy();
        }) {
            return property(Entry.SEALED).unseal(key);
        }
    }

    private Entry property(int type) throws DamagedException {
        return Entry.first(properties, Entry.ROLE_PROPERTY, type)
                .orElseThrow(() -> BitLockerStructures.damaged(this + " lacks its entry of type " + type));
    }

    @Override
    public String toString() {
        return "the " + kind + " " + id;
    }
}
