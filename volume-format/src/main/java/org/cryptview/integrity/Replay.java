package org.cryptview.integrity;

import java.util.stream.IntStream;
import org.cryptview.error.DamagedException;

/**
 * Which sections of a journal count, by Linux's rule: from just after the newest one round the ring, up to the first
 * that is torn or out of sequence. Older sections may be in place already, but they lead up to the newer, so to apply
 * them again is harmless.
 *
 * @param start the first section
 * @param count how many count; all, if the journal is whole
 * @param newest the newest sequence in it
 * @param applies false while the journal is being erased
 */
record Replay(int start, int count, int newest, boolean applies) {
    /** Takes each section's sequences, a bit for each. */
    static Replay of(int[] sequences) throws DamagedException {
        int used = IntStream.of(sequences).reduce(0, (one, other) -> one | other);
        if (Integer.bitCount(used) == JournalSection.SEQUENCES) {
            throw IntegrityJournal.damaged("it has all four commit IDs, so none is the newest");
        }
        // The newest is the one before a gap.
        int newest = has(used, JournalSection.SEQUENCES - 1)
                ? after(Integer.numberOfTrailingZeros(~used), -1)
                : Integer.SIZE - 1 - Integer.numberOfLeadingZeros(used);
        int end = 1
                + IntStream.range(0, sequences.length)
                        .filter(index -> has(sequences[index], newest))
                        .max()
                        .orElseThrow();
        int count = 0;
        while (count < sequences.length) {
            int index = (end + count) % sequences.length;
            if (sequences[index] != 1 << (index < end ? newest : after(newest, -1))) {
                break;
            }
            count++;
        }
        return new Replay(
                end % sequences.length, count, newest, has(used, after(newest, -1)) || !has(used, after(newest, -2)));
    }

    static int after(int sequence, int laps) {
        return Math.floorMod(sequence + laps, JournalSection.SEQUENCES);
    }

    private static boolean has(int bits, int sequence) {
        return (bits >> sequence & 1) != 0;
    }
}
