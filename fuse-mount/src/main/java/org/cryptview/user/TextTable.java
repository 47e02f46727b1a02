package org.cryptview.user;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Rows of text, in columns that line up. */
public final class TextTable {
    private final List<List<String>> rows = new ArrayList<>();

    public void row(Object... cells) {
        rows.add(Stream.of(cells).map(cell -> PrintableText.of(cell.toString())).toList());
    }

    /** The lines to print. A row's last cell does not widen its column. */
    public List<String> lines() {
        Map<Integer, Integer> widths = new HashMap<>();
        for (List<String> row : rows) {
            for (int column = 0; column < row.size() - 1; column++) {
                widths.merge(column, row.get(column).length(), Math::max);
            }
        }
        return rows.stream().map(row -> line(row, widths)).toList();
    }

    private static String line(List<String> row, Map<Integer, Integer> widths) {
        StringBuilder line = new StringBuilder();
        for (int column = 0; column < row.size(); column++) {
            String cell = row.get(column);
            line.append(cell).append(" ".repeat(Math.max(0, widths.getOrDefault(column, 0) - cell.length()) + 2));
        }
        return line.toString().stripTrailing();
    }
}
