package org.cryptview.volume;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.reencryption.CipherPair;
import org.cryptview.reencryption.Hotzone;
import org.cryptview.reencryption.ReencryptionState;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/** The sectors of an unfinished re-encryption, each under the key that it has come to. They are only read. */
final class ReencryptingSectors extends WholeSectors {
    private final Storage storage;
    private final ReencryptionState state;
    private final CipherPair ciphers;

    /** These take holes as the re-encryption did, whatever the reader does. */
    private final CipherPair asRewritten;

    ReencryptingSectors(
            Storage storage, ReencryptionState state, Secret keys, boolean sparse, Accelerator accelerator) {
        super(state.sectorSize());
        this.storage = storage;
        this.state = state;
        this.ciphers = new CipherPair(state, keys, sparse, accelerator);
        this.asRewritten = new CipherPair(state, keys, state.keepsHoles(), accelerator);
    }

    @Override
    int largestRun() {
        return leastRunFor(storage);
    }

    @Override
    void readWhole(Region.Encrypted region, long offset, ByteBuffer sectors) throws IOException {
        Run hot = state.hotzone().map(Hotzone::range).orElse(state.done());
        long end = offset + sectors.limit();
        for (long at = offset, next; at < end; at = next) {
            next = Math.min(end, Math.min(edgeAfter(at, state.done()), edgeAfter(at, hot)));
            ByteBuffer part = sectors.slice((int) (at - offset), (int) (next - at));
            if (contains(state.done(), at)) {
                storage.read(region.storageOffset() + at, part.duplicate());
                ciphers.decryptNew(at, part);
                continue;
            }
            if (contains(hot, at)) {
                readRestored(region.storageOffset(), at, part);
            } else {
                storage.read(region.storageOffset() + at, part.duplicate());
            }
            ciphers.decryptOld(at, part);
        }
    }

    /** A checksum may cover more than a sector, so the whole blocks around the part are read. */
    private void readRestored(long storageOffset, long position, ByteBuffer part) throws IOException {
        Hotzone zone = state.hotzone().orElseThrow();
        int lead = (int) ((position - zone.range().start()) % zone.blockSize());
        long start = position - lead;
        int wanted = lead + part.limit();
        long length = Math.min(
                wanted + Math.floorMod(-wanted, zone.blockSize()), zone.range().end() - start);
        ByteBuffer blocks = storage.read(storageOffset + start, (int) length);
        zone.restore(start, blocks, asRewritten);
        part.put(0, blocks, lead, part.limit());
    }

    private static boolean contains(Run range, long position) {
        return position >= range.start() && position < range.end();
    }

    private static long edgeAfter(long position, Run range) {
        if (position < range.start()) {
            return range.start();
        }
        return position < range.end() ? range.end() : Long.MAX_VALUE;
    }

    @Override
    void writeWhole(Region.Encrypted region, long offset, ByteBuffer sectors) throws UnsupportedException {
        throw new UnsupportedException("the volume is read-only until its re-encryption is finished");
    }

    @Override
    public void close() {
        ciphers.close();
        asRewritten.close();
    }
}
