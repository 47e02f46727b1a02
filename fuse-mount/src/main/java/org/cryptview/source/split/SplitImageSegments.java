package org.cryptview.source.split;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;

/**
 * The names of a split image's files, which end in a number that counts up from 0 or 1.
 *
 * @param stem all of a file's name before the number
 * @param digits the least that a number has
 */
record SplitImageSegments(Path first, String stem, int digits, int firstNumber) {
    private static final Pattern FIRST = Pattern.compile("(?s)(.*\\.)(0{2,7}[01])");

    /** Nothing, unless the name is that of a first segment. */
    static Optional<SplitImageSegments> from(Path file) {
        Matcher name = FIRST.matcher(String.valueOf(file.getFileName()));
        return name.matches()
                ? Optional.of(new SplitImageSegments(
                        file, name.group(1), name.group(2).length(), Integer.parseInt(name.group(2))))
                : Optional.empty();
    }

    Path numbered(int number) {
        return first.resolveSibling(stem + String.format(Locale.ROOT, "%0" + digits + "d", number));
    }

    /** Those up to the first that is missing. */
    List<Path> consecutive() {
        List<Path> files = new ArrayList<>();
        for (int number = firstNumber; Files.isRegularFile(numbered(number)); number++) {
            files.add(numbered(number));
        }
        return files;
    }

    /** The one after so many. */
    Path after(int count) {
        return numbered(firstNumber + count);
    }

    /** The first that is there after so many and a gap. */
    Optional<Path> beyondGap(int count) throws IOException {
        Pattern segment = Pattern.compile(Pattern.quote(stem) + "([0-9]{" + digits + "})");
        try (Stream<Path> beside = Files.list(first.resolveSibling("."))) {
            return beside.map(file -> segment.matcher(file.getFileName().toString()))
                    .filter(Matcher::matches)
                    .map(name -> Integer.parseInt(name.group(1)))
                    .filter(number -> number > firstNumber + count)
                    .min(Integer::compare)
                    .map(this::numbered);
        } catch (AccessDeniedException folderCannotBeListed) {
            return Optional.of(after(count + 1)).filter(Files::exists);
        }
    }

    /** Refuses files that differ in size, since all data after a short one would be misplaced. The last may be smaller. */
    void checkSizes(List<Path> files) throws IOException {
        long full = Files.size(first);
        for (int index = 1; index < files.size(); index++) {
            long size = Files.size(files.get(index));
            if (size > full || full == 0 || (size < full && index < files.size() - 1)) {
                throw notWhole((size < full ? files.get(index) : first) + " is cut short, to " + Math.min(size, full)
                        + " of " + Math.max(size, full) + " bytes");
            }
        }
    }

    Failure notWhole(String fault) {
        return new Failure(
                ExitCode.NO_CONTAINER,
                "the split image " + first + " is not whole: " + fault,
                "if " + first + " is a container by itself, give it a name that does not end in a number");
    }
}
