package org.cryptview.storage;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A partition, a logical volume, or any other named share of some storage. On an image that is cut short, it may reach
 * past the end.
 *
 * @param name a partition's number, or {@code group/volume}; empty for the whole
 * @param runs where its bytes lie, in its own order
 * @param readOnlyReason why it must not be written, if so
 * @param refusal why it cannot be opened at all, if so; it then has no runs
 */
public record Part(String name, List<Run> runs, Optional<String> readOnlyReason, Optional<String> refusal) {
    /** Keeps a copy of the list. */
    public Part {
        runs = List.copyOf(runs);
    }

    /** One that can be read and written. */
    public static Part of(String name, List<Run> runs) {
        return new Part(name, runs, Optional.empty(), Optional.empty());
    }

    /** One that cannot be opened. The reason is a whole statement, which names it. */
    public static Part refused(String name, String reason) {
        return new Part(name, List.of(), Optional.empty(), Optional.of(reason));
    }

    /** All of some storage. */
    public static Part whole(Storage storage) {
        return of("", List.of(new Run(0, storage.size())));
    }

    /** The same, but not to be written. The reason is a whole statement. */
    public Part readOnly(String reason) {
        return new Part(
                name,
                runs,
                Optional.of(readOnlyReason.map(first -> first + "; " + reason).orElse(reason)),
                refusal);
    }

    /** The number of its bytes. */
    public long size() {
        return runs.stream().mapToLong(Run::length).sum();
    }

    /** Its bytes, up to the first that the storage lacks. No access can leave them. */
    public Storage on(Storage whole) {
        List<Run> present = new ArrayList<>();
        for (Run run : runs) {
            long start = Math.min(run.start(), whole.size());
            present.add(new Run(start, Math.min(run.length(), whole.size() - start)));
            if (run.end() > whole.size()) {
                break;
            }
        }
        if (present.size() != 1) {
            return new Joined(whole, present);
        }
        return present.get(0).length() == whole.size()
                ? whole
                : whole.slice(present.get(0).start(), present.get(0).length());
    }

    /** The runs beneath a range of this part, as far as it reaches. */
    public List<Run> beneath(Run range) {
        List<Run> pieces = new ArrayList<>();
        long start = 0;
        for (Run run : runs) {
            long from = Math.max(range.start(), start);
            long to = Math.min(range.end(), start + run.length());
            if (from < to) {
                pieces.add(new Run(run.start() + from - start, to - from));
            }
            start += run.length();
        }
        return pieces;
    }
}
