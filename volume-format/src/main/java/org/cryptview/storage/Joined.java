package org.cryptview.storage;

import static java.util.Objects.requireNonNull;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Runs of other storage, end to end. */
final class Joined implements Storage {
    private final Storage whole;
    private final NavigableMap<Long, Run> runsByStart = new TreeMap<>();
    private final long size;

    Joined(Storage whole, List<Run> runs) {
        this.whole = whole;
        long start = 0;
        for (Run run : runs) {
            runsByStart.put(start, run);
            start += run.length();
        }
        this.size = start;
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public void read(long position, ByteBuffer target) throws IOException {
        transfer(position, target, whole::read);
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        transfer(position, source, whole::write);
    }

    @Override
    public void punchHole(long position, long length) throws IOException {
        for (Run run : beneath(position, length)) {
            whole.punchHole(run.start(), run.length());
        }
    }

    @Override
    public void prefetch(long position, int length) {
        Map.Entry<Long, Run> entry = runsByStart.floorEntry(position);
        if (entry != null && length <= entry.getKey() + entry.getValue().length() - position) {
            whole.prefetch(entry.getValue().start() + position - entry.getKey(), length);
        }
    }

    @Override
    public boolean isRemote() {
        return whole.isRemote();
    }

    @Override
    public void sync() throws IOException {
        whole.sync();
    }

    private void transfer(long position, ByteBuffer buffer, Transfer transfer) throws IOException {
        for (Run run : beneath(position, buffer.remaining())) {
            transfer.apply(run.start(), buffer.slice(buffer.position(), (int) run.length()));
            buffer.position(buffer.position() + (int) run.length());
        }
    }

    private List<Run> beneath(long position, long length) throws EOFException {
        Slice.checkInside(this, position, length);
        List<Run> pieces = new ArrayList<>();
        for (long at = position, end = position + length; at < end; ) {
            Map.Entry<Long, Run> entry = requireNonNull(runsByStart.floorEntry(at));
            long offset = at - entry.getKey();
            long piece = Math.min(end - at, entry.getValue().length() - offset);
            pieces.add(new Run(entry.getValue().start() + offset, piece));
            at += piece;
        }
        return pieces;
    }

    @FunctionalInterface
    private interface Transfer {
        void apply(long position, ByteBuffer buffer) throws IOException;
    }
}
