package org.cryptview.cli;

import java.io.Closeable;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.task.files.Lister;
import org.cryptview.user.PrintableText;
import org.cryptview.user.StandardStreams;

/** Prints files as ls(1) does, one on a line. Owners are numbers, since the names are another system's. */
final class TextListing implements Lister.Output, Closeable {
    /** So many lines at most wait to have their columns lined up. */
    private static final int MOST_WAITING = 10_000;

    private static final int STICKY = 0x200;

    private final List<List<String>> waiting = new ArrayList<>();
    private boolean hasPrinted;

    @Override
    public void heading(FilePath folder) throws IOException {
        flush();
        if (hasPrinted) {
            StandardStreams.result("");
        }
        StandardStreams.result(PrintableText.decode(folder.bytes()) + ":");
        hasPrinted = true;
    }

    @Override
    public void item(Lister.Item item) throws IOException {
        List<String> cells =
                new ArrayList<>(item.status().map(TextListing::columnsOf).orElse(List.of()));
        cells.add(PrintableText.decode(item.label().bytes())
                + item.linkTarget()
                        .map(target -> " -> " + PrintableText.decode(target.bytes()))
                        .orElse(""));
        waiting.add(cells);
        if (waiting.size() == MOST_WAITING) {
            flush();
        }
    }

    @Override
    public void close() throws IOException {
        flush();
    }

    private void flush() throws IOException {
        int[] widths = new int[waiting.isEmpty() ? 0 : waiting.get(0).size() - 1];
        for (List<String> cells : waiting) {
            Arrays.setAll(
                    widths, column -> Math.max(widths[column], cells.get(column).length()));
        }
        for (List<String> cells : waiting) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < widths.length; column++) {
                line.append(" ".repeat(widths[column] - cells.get(column).length()))
                        .append(cells.get(column))
                        .append(' ');
            }
            StandardStreams.result(line + cells.get(widths.length));
            hasPrinted = true;
        }
        waiting.clear();
    }

    private static List<String> columnsOf(FileStatus file) {
        return List.of(
                modeOf(file),
                Integer.toUnsignedString(file.links()),
                Integer.toUnsignedString(file.user()),
                Integer.toUnsignedString(file.group()),
                file.type().isDevice() ? file.major() + ", " + file.minor() : String.valueOf(file.size()),
                timeOf(file.modified()));
    }

    private static String timeOf(Instant time) {
        try {
            return DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm").format(time.atZone(ZoneId.systemDefault()));
        } catch (DateTimeException beyondTheCalendar) {
            return String.valueOf(time.getEpochSecond());
        }
    }

    private static String modeOf(FileStatus file) {
        StringBuilder text =
                new StringBuilder().append("?-dcbpsl".charAt(file.type().entryCode()));
        List<Integer> specialBits = List.of(FileStatus.SET_USER_ID, FileStatus.SET_GROUP_ID, STICKY);
        for (int who = 0; who < 3; who++) {
            int bits = file.mode() >> (6 - 3 * who);
            String running = (file.mode() & specialBits.get(who)) == 0 ? "-x" : who < 2 ? "Ss" : "Tt";
            text.append("-r".charAt(bits >> 2 & 1))
                    .append("-w".charAt(bits >> 1 & 1))
                    .append(running.charAt(bits & 1));
        }
        return text.toString();
    }
}
