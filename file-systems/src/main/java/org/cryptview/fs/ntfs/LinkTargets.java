package org.cryptview.fs.ntfs;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.windows.WindowsNames;

/** Turns the target of a link of Windows into one that works wherever the file system is mounted or extracted. */
final class LinkTargets {
    /** A volume does not know its drive letter, so we take each for its own. */
    private static final Pattern FROM_THE_TOP =
            Pattern.compile("(?s)(?:\\\\\\?\\?\\\\[A-Za-z]:)?\\\\(?!\\?\\?\\\\)(.*)|\\\\\\?\\?\\\\[A-Za-z]:");

    /** No path that Linux takes has more steps. */
    private static final int DEEPEST = 2048;

    private LinkTargets() {}

    static FilePath of(NtfsVolume volume, NtfsFile link) throws IOException {
        FilePath target = link.interixTarget.isPresent()
                ? shown(link.interixTarget.get())
                : of(volume, link, link.reparsePoint.orElseThrow());
        if (target.latin1().isEmpty() || target.latin1().indexOf('\0') >= 0) {
            throw new CorruptionException("record " + link.base.number() + " is a link without a possible target");
        }
        return target;
    }

    /** A target on a server, or on a volume that has no letter, keeps its backslashes, and leads nowhere. */
    private static FilePath of(NtfsVolume volume, NtfsFile link, ReparsePoint point) throws IOException {
        if (point.linuxTarget().isPresent()) {
            return point.linuxTarget().get();
        }
        String target = point.windowsTarget();
        Matcher absolute = FROM_THE_TOP.matcher(target);
        if (!absolute.matches() && target.startsWith("\\")) {
            return shown(target.replace('/', '\\'));
        }
        List<String> steps = new ArrayList<>();
        NtfsFile start = parentOf(volume, link);
        for (;
                absolute.matches() && start.base.number() != NtfsVolume.ROOT && steps.size() < DEEPEST;
                start = parentOf(volume, start)) {
            steps.add("..");
        }
        String rest = absolute.matches() ? requireNonNullElse(absolute.group(1), "") : target;
        addAsStored(
                volume,
                start,
                Stream.of(rest.split("[\\\\/]")).filter(step -> !step.isEmpty()).toList(),
                steps);
        return shown(steps.isEmpty() && absolute.matches() ? "." : String.join("/", steps));
    }

    /** Windows ignores case, and a folder that the files are extracted to does not. So each name that exists is spelt as it is stored. */
    private static void addAsStored(NtfsVolume volume, NtfsFile start, List<String> typed, List<String> steps)
            throws IOException {
        Optional<NtfsFile> reached = Optional.of(start);
        for (String step : typed) {
            Optional<NtfsFile> directory = reached.filter(file -> file.type() == FileType.DIRECTORY);
            Optional<IndexEntry> entry = directory.isEmpty() ? Optional.empty() : volume.entry(directory.get(), step);
            if (entry.isPresent()) {
                NtfsFile file = volume.fileOf(directory.get(), entry.get());
                NameAttribute found = entry.get().name().orElseThrow();
                steps.add(
                        !found.isShortTwin()
                                ? found.name()
                                : file.names.stream()
                                        .filter(name -> name.parent() == found.parent() && !name.isShortTwin())
                                        .findFirst()
                                        .orElse(found)
                                        .name());
                reached = Optional.of(file);
            } else {
                steps.add(step);
                reached = step.equals("..") && directory.isPresent()
                        ? Optional.of(parentOf(volume, directory.get()))
                        : directory.filter(same -> step.equals("."));
            }
        }
    }

    private static NtfsFile parentOf(NtfsVolume volume, NtfsFile file) throws IOException {
        return volume.file(
                file.names.isEmpty() ? NtfsVolume.ROOT : file.names.get(0).parent());
    }

    private static FilePath shown(String text) {
        return new FilePath(WindowsNames.shown(text).latin1());
    }
}
