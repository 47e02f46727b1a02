package org.cryptview.integrity;

import java.io.IOException;
import org.cryptview.storage.Storage;

/** Whether each unit of a journal has a known commit ID. Linux reads no sector of a volume unless all have. */
public enum JournalHealth {
    SOUND,
    /** It holds no writes, so opening it to write mends it. */
    SPOILT_BUT_EMPTY,
    /** Replaying only its sound parts could undo later writes, so it is passed over, and the volume is never written. */
    SPOILT;

    /** Reads all of the journal. */
    public static JournalHealth of(Storage storage, IntegritySuperblock shape) throws IOException {
        return new IntegrityJournal(storage, shape).scan().health();
    }
}
