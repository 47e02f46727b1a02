package org.cryptview.fstools.ext4;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.cryptview.fstools.ProgramDriver;

/** The FUSE driver of e2fsprogs. */
final class Fuse2fs extends ProgramDriver {
    private static final Pattern CHATTER = Pattern.compile(
            "Mounting read-only\\.|.*Writing to the journal is not supported\\.|.*without recovering journal");

    Fuse2fs() {
        super("fuse2fs", "fuse2fs");
    }

    @Override
    public List<String> arguments() {
        return List.of("-f");
    }

    @Override
    public List<String> options(Path source, boolean skippingLog) {
        return skippingLog ? List.of("fakeroot", "norecovery") : List.of("fakeroot");
    }

    /** It takes what follows a comma or a question mark in the image's name for options. */
    @Override
    public String nameFor(Path source) {
        return (source.toString().matches("(?s).*[,?\\\\].*") ? source.getFileName() : source).toString();
    }

    @Override
    public boolean isChatter(String line) {
        return CHATTER.matcher(line).matches();
    }
}
