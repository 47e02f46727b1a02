package org.cryptview.volume;

import java.nio.ByteBuffer;
import org.cryptview.reencryption.ReencryptionState;

/** A stretch of the plaintext whose bytes all come from one source. */
public sealed interface Region {
    /** The number of bytes. */
    long length();

    /** Sectors stored encrypted from {@code storageOffset} on; the first has the number {@code firstSector}. If the scheme gives them tags, what begins there is their {@link Integrity} superblock. */
    record Encrypted(long length, long storageOffset, long firstSector) implements Region {}

    /**
     * A whole volume, stored from {@code storageOffset} on, whose re-encryption is unfinished. It cannot be changed. The state
     * is only for {@link Volume} to read.
     */
    @SuppressWarnings("exports")
    record Reencrypting(long length, long storageOffset, ReencryptionState state) implements Region {}

    /** Bytes stored as they are, from {@code storageOffset} on. */
    record Plain(long length, long storageOffset) implements Region {}

    /** Zeros in place of the format's own metadata. They cannot be changed. */
    record Zero(long length) implements Region {}

    /** Bytes that the format makes up, and that are stored nowhere. They cannot be changed. */
    record Fixed(ByteBuffer content) implements Region {
        @Override
        public long length() {
            return content.remaining();
        }
    }
}
