package org.cryptview.formats.luks2;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.container.Reencryption;
import org.cryptview.container.ReencryptionOptions;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.reencryption.CipherPair;
import org.cryptview.reencryption.Hotzone;
import org.cryptview.reencryption.ReencryptionState;
import org.cryptview.reencryption.WorkerThreads;
import org.cryptview.reencryption.ZoneBuffer;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * Moves a re-encryption on, zone by zone. Each zone takes four steps, each synced before the next: its checksums are saved,
 * the header marks it as the hotzone, it is rewritten, and the header marks it as done.
 */
final class ReencryptionRun {
    /** Two zones are in memory, since the next is read and re-encrypted while one is written. */
    private static final int LARGEST_ZONE = 32 << 20;

    private static final int CHUNK = 1 << 20;

    private final Storage header;
    private final Storage data;
    private final Secret keys;
    private final ReencryptionOptions options;
    private Luks2Header current;
    private ReencryptionMetadata metadata;

    ReencryptionRun(Storage header, Luks2Header current, Storage data, Secret keys, ReencryptionOptions options)
            throws ContainerException {
        this.header = header;
        this.current = current;
        this.data = data;
        this.keys = keys;
        this.options = options;
        this.metadata = new ReencryptionMetadata(current.metadata(), data.size());
    }

    /** Returns whether it is finished. */
    boolean proceed(ReencryptionState state, Reencryption.Progress progress) throws IOException {
        int zoneLength = zoneLength();
        if (state.hotzone().isPresent()) {
            rollBack(state, state.hotzone().get());
        }
        if (metadata.done() < metadata.size()) {
            takeOver();
            try (CipherPair ciphers = new CipherPair(state, keys, metadata.keepsHoles(), options.accelerator())) {
                if (!rewrite(ciphers, zoneLength, progress)) {
                    return false;
                }
            }
        }
        finish();
        return true;
    }

    private int zoneLength() throws ContainerException {
        long covered = metadata.areaRange().length() / ZoneBuffer.CHECKSUM_HASH.length() * metadata.sectorSize();
        long length =
                Math.min(Math.min(LARGEST_ZONE, covered), options.hotzoneSize().orElse(LARGEST_ZONE));
        if (length < Fields.ALIGNMENT) {
            throw new UnsupportedException("the header has no room for the checksums of a hotzone");
        }
        return (int) (length - length % Fields.ALIGNMENT);
    }

    private Storage volume() {
        return data.slice(metadata.dataOffset(), metadata.size());
    }

    /**
     * Puts the hotzone's old ciphertext back. Going forward would be as quick, but could not be cut off and repeated if the
     * saved checksums are stale.
     */
    private void rollBack(ReencryptionState state, Hotzone zone) throws IOException {
        try (CipherPair ciphers = new CipherPair(state, keys, state.keepsHoles(), options.accelerator())) {
            for (long at = zone.range().start(); at < zone.range().end(); at += CHUNK) {
                ByteBuffer stored =
                        volume().read(at, (int) Math.min(CHUNK, zone.range().end() - at));
                ByteBuffer old = ByteBuffer.allocate(stored.limit()).put(0, stored, 0, stored.limit());
                zone.restore(at, old, ciphers);
                writeChanged(volume(), at, stored, old, zone.blockSize());
            }
        }
        data.sync();
        commit(new ReencryptionJson(metadata, data.size()).at(metadata.done(), 0));
    }

    /** Blocks that are right already are left alone, so holes stay holes. */
    private static void writeChanged(Storage storage, long position, ByteBuffer stored, ByteBuffer wanted, int block)
            throws IOException {
        for (int from = 0, to = 0; from < stored.limit(); from = to + block) {
            to = from;
            while (to < stored.limit() && !part(stored, to, block).equals(part(wanted, to, block))) {
                to += block;
            }
            if (to > from) {
                storage.write(position + from, part(wanted, from, to - from));
            }
        }
    }

    private static ByteBuffer part(ByteBuffer bytes, int from, int most) {
        return bytes.slice(from, Math.min(most, bytes.limit() - from));
    }

    /** Whatever resilience the work had so far, it goes on with checksums, each over no more than a sector. */
    private void takeOver() throws IOException {
        JsonObject json = current.metadata().root().json().deepCopy();
        ReencryptionJson.setResilience(
                Json.member(json, "keyslots", metadata.slotNumber()), metadata.sectorSize(), options.keepsHoles());
        if (json.equals(current.metadata().root().json())) {
            // A copy that a crash left behind may still name a hotzone, whose checksums are about to be replaced.
            commit(json);
            return;
        }
        ReencryptionMetadata changed =
                new ReencryptionMetadata(current.metadata().changedTo(json), data.size());
        commit(ReencryptionJson.signed(changed, keys, options.stretcher()));
    }

    /** Returns false if it was asked to stop. Otherwise the last zone is written, and the header is still to say so. */
    private boolean rewrite(CipherPair ciphers, int zoneLength, Reencryption.Progress progress) throws IOException {
        ReencryptionJson stages = new ReencryptionJson(metadata, data.size());
        long size = metadata.size();
        long done = metadata.done();
        int capacity = (int) Math.min(zoneLength, size - done);
        ZoneBuffer present = new ZoneBuffer(volume(), ciphers, metadata.sectorSize(), capacity);
        ZoneBuffer next = new ZoneBuffer(volume(), ciphers, metadata.sectorSize(), capacity);
        try (WorkerThreads threads = new WorkerThreads()) {
            present.prepare(metadata.range(done, capacity), threads);
            while (done < size && progress.goesOn(done, size)) {
                long end = Math.min(size, done + capacity);
                next.prepare(metadata.range(end, Math.min(capacity, size - end)), threads);
                if (present.awaitChanges()) {
                    header.write(metadata.areaRange().start(), present.checksums());
                    header.sync();
                    commit(stages.at(done, end - done));
                    present.write();
                    if (end < size) {
                        commit(stages.at(end, 0));
                    }
                }
                done = end;
                ZoneBuffer written = present;
                present = next;
                next = written;
            }
        }
        if (done < size) {
            commit(stages.at(done, 0));
            return false;
        }
        progress.goesOn(size, size);
        return true;
    }

    /** Once the header has lost the old slots' salts, their material is of no use. It is overwritten all the same. */
    private void finish() throws IOException {
        current = current.commit(header, new ReencryptionJson(metadata, data.size()).finished());
        for (Run gap : current.metadata().areas().gaps(header.size())) {
            for (long at = gap.start(); at < gap.end(); at += CHUNK) {
                ByteBuffer stored = header.read(at, (int) Math.min(CHUNK, gap.end() - at));
                writeChanged(header, at, stored, ByteBuffer.allocate(stored.limit()), Fields.ALIGNMENT);
            }
        }
        header.sync();
    }

    private void commit(JsonObject json) throws IOException {
        current = current.commit(header, json);
        metadata = new ReencryptionMetadata(current.metadata(), data.size());
    }
}
