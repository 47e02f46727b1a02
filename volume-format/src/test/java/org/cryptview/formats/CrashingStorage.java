package org.cryptview.formats;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/** Storage that records its writes, and can then show every state that a crash might have left. */
final class CrashingStorage implements Storage {
    private static final int SECTOR = 512;

    private final byte[] initial;
    private final MemoryStorage current;

    /** The writes between one sync and the next, cut into sectors. */
    private final List<List<Piece>> epochs = new ArrayList<>(List.of(new ArrayList<>()));

    private int inspected;

    private record Piece(int position, byte[] bytes) {}

    /** Looks at the disk after a crash. */
    @FunctionalInterface
    interface Inspection {
        void accept(Storage disk) throws IOException;
    }

    CrashingStorage(byte[] initial) {
        this.initial = initial;
        this.current = new MemoryStorage(initial.clone());
    }

    @Override
    public long size() {
        return current.size();
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        current.read(position, target);
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        current.write(position, source.duplicate());
        for (int at = (int) position; source.hasRemaining(); ) {
            byte[] bytes = new byte[Math.min(source.remaining(), SECTOR - at % SECTOR)];
            source.get(bytes);
            epochs.get(epochs.size() - 1).add(new Piece(at, bytes));
            at += bytes.length;
        }
    }

    @Override
    public void sync() {
        epochs.add(new ArrayList<>());
    }

    int syncs() {
        return epochs.size() - 1;
    }

    /** During an inspection: how many syncs had returned. */
    int syncsBeforeTheCrash() {
        return inspected;
    }

    boolean isSynced() {
        return epochs.get(epochs.size() - 1).isEmpty();
    }

    /**
     * Before each sync, tries the unsynced sectors cut off after each one, only those after each one, and random
     * choices of them in random order. Returns the number of states.
     */
    int forEachCrash(Inspection inspection) throws IOException {
        Random random = new Random(0);
        byte[] disk = initial.clone();
        int states = 0;
        for (inspected = 0; inspected < epochs.size(); inspected++) {
            List<Piece> epoch = epochs.get(inspected);
            List<Piece> changes =
                    epoch.stream().filter(piece -> changes(piece, epoch, disk)).toList();
            for (int cut = 0; cut <= changes.size(); cut++) {
                List<Piece> shuffled = new ArrayList<>(changes);
                Collections.shuffle(shuffled, random);
                for (List<Piece> kept : List.of(
                        changes.subList(0, cut), changes.subList(cut, changes.size()), shuffled.subList(0, cut))) {
                    inspect(disk, kept, inspection);
                    states++;
                }
            }
            epoch.forEach(piece -> apply(piece, disk));
        }
        return states;
    }

    /** Writing what a sector holds already makes no new state. */
    private static boolean changes(Piece piece, List<Piece> epoch, byte[] disk) {
        return !ByteBuffer.wrap(piece.bytes()).equals(ByteBuffer.wrap(disk, piece.position(), piece.bytes().length))
                || epoch.stream()
                                .filter(other -> other.position() == piece.position())
                                .count()
                        > 1;
    }

    private static void inspect(byte[] disk, List<Piece> kept, Inspection inspection) throws IOException {
        List<Piece> undo = kept.stream()
                .map(piece -> new Piece(
                        piece.position(),
                        Arrays.copyOfRange(disk, piece.position(), piece.position() + piece.bytes().length)))
                .toList();
        kept.forEach(piece -> apply(piece, disk));
        inspection.accept(new MemoryStorage(disk));
        undo.forEach(piece -> apply(piece, disk));
    }

    private static void apply(Piece piece, byte[] disk) {
        System.arraycopy(piece.bytes(), 0, disk, piece.position(), piece.bytes().length);
    }
}
