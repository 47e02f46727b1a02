package org.cryptview.formats.luks2;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;

/** The header that counts: the newer of the valid copies. */
record Luks2Header(HeaderCopy copy, Luks2Metadata metadata) {
    /** Without a valid first copy, nothing says where the second is, so every legal place is tried. */
    static Luks2Header read(Storage storage) throws IOException {
        List<DamagedException> faults = new ArrayList<>();
        Optional<Luks2Header> first = readAt(storage, 0, faults);
        for (int offset : first.map(header -> List.of(header.copy.size())).orElse(HeaderCopy.SIZES)) {
            Optional<Luks2Header> second = readAt(storage, offset, faults);
            if (second.isPresent()) {
                return first.isPresent() ? inForce(first.get(), second.get()) : second.get();
            }
        }
        return first.orElseThrow(() -> faults.isEmpty() ? Node.damaged("it has no signature") : faults.get(0));
    }

    /**
     * cryptsetup syncs a re-encryption's journal only together with the first copy that names it, so a power cut can keep that
     * copy and lose the journal. It writes no data before the second copy, so until then the older one is the safe one.
     */
    private static Luks2Header inForce(Luks2Header first, Luks2Header second) throws DamagedException {
        if (second.isNewerThan(first)) {
            return second;
        }
        boolean journalMayBeStale = first.isNewerThan(second)
                && second.metadata.isReencrypting()
                && ReencryptionMetadata.hasJournalInUse(first.metadata)
                && !ReencryptionMetadata.hasJournalInUse(second.metadata);
        return journalMayBeStale ? second : first;
    }

    private static Optional<Luks2Header> readAt(Storage storage, long offset, List<DamagedException> faults)
            throws IOException {
        try {
            if (HeaderCopy.isAt(storage, offset)) {
                HeaderCopy copy = HeaderCopy.read(storage, offset);
                return Optional.of(new Luks2Header(copy, new Luks2Metadata(Node.parse(copy.json()), copy.size())));
            }
        } catch (DamagedException e) {
            faults.add(e);
        }
        return Optional.empty();
    }

    private boolean isNewerThan(Luks2Header other) {
        return Long.compareUnsigned(copy.sequence(), other.copy.sequence()) > 0;
    }

    /** The copies' offsets in the order to write them: the one in force stays whole until the other is. */
    List<Long> writingOrder() {
        return List.of(copy.size() - copy.offset(), copy.offset());
    }

    void checkMayBeRewritten() throws UnsupportedException {
        if (!copy.isJsonText()
                || !UTF_8.newEncoder().canEncode(metadata.root().json().toString())) {
            throw new UnsupportedException(
                    "the header's JSON is not valid Unicode, and would not survive being rewritten");
        }
    }

    /** Writes both copies, which mends one that was stale or damaged. */
    Luks2Header commit(Storage storage, JsonObject json) throws IOException {
        String text = json.toString();
        checkMayBeRewritten();
        Luks2Metadata changed = new Luks2Metadata(Node.parse(text), copy.size());
        HeaderCopy written = copy;
        for (long offset : writingOrder()) {
            written = copy.next(offset, text);
            storage.write(offset, written.bytes().duplicate());
            storage.sync();
        }
        return new Luks2Header(written, changed);
    }
}
