package org.cryptview.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.os.process.Resources;
import org.cryptview.task.files.Concatenation;
import org.cryptview.user.StandardStreams;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "cat",
        header = "Write files from a container to standard output.",
        description = "Nothing is written to a disk. Needs no FUSE.",
        footer = "  cryptview cat secrets.luks deploy.key")
final class CatCommand extends AbstractReadingCommand {
    @Parameters(index = "1..*", arity = "1..*", paramLabel = "PATH", description = "Files in it.")
    private List<String> paths = new ArrayList<>();

    @Override
    void read(Resources resources) throws IOException {
        Vfs files =
                filesOf(unlock(volume.applyTo(request()), resources), resources).files();
        Concatenation.write(files, paths, StandardStreams.output().getChannel(), user);
    }
}
