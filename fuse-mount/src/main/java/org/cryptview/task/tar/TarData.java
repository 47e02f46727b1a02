package org.cryptview.task.tar;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveSparseEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveStructSparse;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Run;
import org.cryptview.task.incoming.IncomingFile;
import org.cryptview.task.sparse.DataSink;

/** The data of a file in a tar stream: its pieces, one after the other. GNU tar has four ways to say where they belong. */
record TarData(TarInput input, long size, List<Run> pieces) implements IncomingFile.Data {
    private static final int MOST_PIECES = 1 << 20;
    private static final int LONGEST_NUMBER = 18;

    /** The oldest map begins in the header, and goes on in blocks that do not count as data. */
    static List<Run> oldGnuMap(TarArchiveEntry header, TarInput input) throws IOException {
        if (!header.isOldGNUSparse()) {
            return List.of();
        }
        if (header.getSparseHeaders() == null) {
            throw new DamagedException("it is a sparse file in a header that has no room for the map");
        }
        List<TarArchiveStructSparse> map = new ArrayList<>(header.getSparseHeaders());
        for (boolean goesOn = header.isExtended(); goesOn; ) {
            TarArchiveSparseEntry more = new TarArchiveSparseEntry(input.read(TarWriter.BLOCK));
            map.addAll(more.getSparseHeaders());
            checkCount(map.size());
            goesOn = more.isExtended();
        }
        if (map.stream().anyMatch(piece -> piece.getOffset() + piece.getNumbytes() < 0)) {
            throw new DamagedException("a piece lies outside it");
        }
        return map.stream()
                .filter(piece -> piece.getNumbytes() > 0)
                .map(piece -> new Run(piece.getOffset(), piece.getNumbytes()))
                .toList();
    }

    /** The input is at the file's first block, and the file ends at {@code end}. */
    static TarData of(TarArchiveEntry header, PaxRecords extended, List<Run> oldMap, TarInput input, long end)
            throws IOException {
        if (header.isOldGNUSparse()) {
            return checked(input, input.sparseSize(), oldMap, end);
        }
        if (extended.text("GNU.sparse.realsize").isPresent()) {
            return checked(input, extended.number("GNU.sparse.realsize", 0), paired(mapBeforeData(input)), end);
        }
        if (extended.text("GNU.sparse.size").isPresent()) {
            return checked(input, extended.number("GNU.sparse.size", 0), paired(mapInRecords(extended)), end);
        }
        long size = end - input.position();
        return checked(input, size, size <= 0 ? List.of() : List.of(new Run(0, size)), end);
    }

    @Override
    public long copyTo(DataSink sink) throws IOException {
        for (Run piece : pieces) {
            input.copy(piece, sink);
        }
        return size;
    }

    /** Version 1.0 has the count of pieces and then their numbers, each on a line, in whole blocks. */
    private static List<String> mapBeforeData(TarInput input) throws IOException {
        List<String> numbers = new ArrayList<>();
        StringBuilder line = new StringBuilder();
        long wanted = 1;
        while (numbers.size() < wanted) {
            byte[] block = input.read(TarWriter.BLOCK);
            for (int i = 0; i < block.length && numbers.size() < wanted; i++) {
                if (block[i] != '\n' && line.length() <= LONGEST_NUMBER) {
                    line.append((char) block[i]);
                    continue;
                }
                long number = PaxRecords.numberIn(line.toString());
                wanted = numbers.isEmpty() ? 1 + 2 * checkCount(number) : wanted;
                numbers.add(line.toString());
                line.setLength(0);
            }
        }
        return numbers.subList(1, numbers.size());
    }

    /** Version 0.1 has one record for all numbers, and 0.0 one for each. */
    private static List<String> mapInRecords(PaxRecords extended) {
        List<String> numbers = new ArrayList<>(extended.text("GNU.sparse.map")
                .map(map -> List.of(map.split(",", 2 * MOST_PIECES)))
                .orElse(List.of()));
        Iterator<String> lengths = extended.all("GNU.sparse.numbytes").iterator();
        for (String offset : extended.all("GNU.sparse.offset")) {
            numbers.add(offset);
            numbers.add(lengths.hasNext() ? lengths.next() : "");
        }
        return numbers;
    }

    private static List<Run> paired(List<String> numbers) throws DamagedException {
        List<Run> pieces = new ArrayList<>();
        for (int i = 0; i + 1 < numbers.size(); i += 2) {
            pieces.add(new Run(PaxRecords.numberIn(numbers.get(i)), PaxRecords.numberIn(numbers.get(i + 1))));
        }
        return pieces;
    }

    private static TarData checked(TarInput input, long size, List<Run> pieces, long end) throws DamagedException {
        long reached = 0;
        long left = end - input.position();
        for (Run piece : pieces) {
            if (piece.start() < reached || piece.length() > size - piece.start()) {
                throw new DamagedException("its pieces overlap, or lie outside it");
            }
            reached = piece.end();
            left -= piece.length();
        }
        if (left != 0 || size < 0) {
            throw new DamagedException("its pieces are not as long as its data");
        }
        return new TarData(input, size, pieces);
    }

    private static long checkCount(long pieces) throws UnsupportedException {
        if (pieces > MOST_PIECES) {
            throw new UnsupportedException("it is a sparse file in more than " + MOST_PIECES + " pieces");
        }
        return pieces;
    }
}
