package org.cryptview.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.Part;
import org.cryptview.storage.Sizes;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.files.Lister;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.TextTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "ls",
        header = "List the files in a container.",
        description =
                "An installed Linux is one tree, as its fstab says. Of any other container with several volumes, it lists those. Needs no FUSE.",
        footer = {"  cryptview ls vault.luks", "  cryptview ls vault.luks -l -R letters"})
final class LsCommand extends AbstractReadingCommand {
    @Parameters(index = "1..*", paramLabel = "PATH", description = "Files and folders in it (default: the top folder).")
    private List<String> paths = new ArrayList<>();

    @Option(
            names = {"-l", "--long"},
            description = "Add the mode, the links, the owner, the group, the size and the time.")
    private boolean detailed;

    @Option(
            names = {"-R", "--recursive"},
            description = "Also list the folders below.")
    private boolean recursive;

    @Option(
            names = {"-a", "-A", "--all"},
            description = "Also list the names that begin with a dot.")
    private boolean all;

    /** It always lists one name on a line. */
    @Option(names = "-1", hidden = true)
    boolean onePerLine;

    @Option(names = "--json", description = "Print JSON, with every name and every detail.")
    private boolean json;

    @Override
    void read(Resources resources) throws IOException {
        Opened opened = unlock(volume.applyTo(request()), resources);
        Optional<InnerFiles> install = installIn(opened, resources);
        if (install.isEmpty()
                && paths.isEmpty()
                && !isChosen()
                && opened.parts().fileSystems().size() > 1) {
            listVolumes(opened);
            return;
        }
        Vfs files = (install.isPresent() ? install.get() : oneFileSystemOf(opened, resources)).files();
        Lister.Output output = json ? resources.add(new JsonListing()) : resources.add(new TextListing());
        new Lister(files, new Lister.Choices(detailed || json, recursive, all || json), output, user).list(paths);
    }

    private void listVolumes(Opened opened) throws IOException {
        List<Map<String, Object>> volumes = new ArrayList<>();
        TextTable table = new TextTable();
        for (Part part : opened.parts().fileSystems()) {
            FileSystemType type =
                    FileSystemTypes.in(part.on(opened.plaintext())).orElseThrow();
            volumes.add(new TreeMap<>(
                    Map.of("name", part.name(), "type", "volume", "size", part.size(), "fileSystem", type.name())));
            table.row(part.name(), Sizes.format(part.size()), type.name());
        }
        if (json) {
            StandardStreams.json(volumes);
        } else {
            StandardStreams.result(table);
            user.tell("cryptview: these are volumes; --inside NAME lists the files in one");
        }
    }
}
