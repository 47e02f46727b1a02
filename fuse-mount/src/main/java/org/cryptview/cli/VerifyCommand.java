package org.cryptview.cli;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.cryptview.cli.option.Takes;
import org.cryptview.container.ContainerInfo;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.storage.Run;
import org.cryptview.task.verify.IntegrityScan;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.StandardStreams;
import org.cryptview.volume.Integrity;
import org.cryptview.volume.Layout;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "verify",
        header = "Check every sector of a container that has integrity protection. Needs no FUSE.",
        description =
                "It lists the bytes of the volume that fail, and exits with 1 if there are any. It writes nothing.",
        footer = "  cryptview verify sealed.luks")
@Takes(value = ContainerOperation.VERIFY, unused = "--write-base-image")
final class VerifyCommand extends AbstractContainerCommand {
    @Option(names = "--json", description = "Print a JSON object.")
    private boolean json;

    @Override
    void run(Resources resources) throws IOException {
        LockedContainer locked = request().findToRead(resources);
        if (!locked.format().hasIntegrity(locked.locked())) {
            throw new UnsupportedException(
                    name + " has no integrity protection, so a change to it cannot be noticed",
                    "a container gets that when it is made, from --integrity hmac-sha256");
        }
        ContainerInfo info = locked.header().info();
        List<Run> bad;
        try (Plaintext volume = locked.read(Optional.empty(), false);
                ProgressMeter progress = user.meter("Verifying", OptionalLong.of(volume.size()))) {
            bad = IntegrityScan.badRanges(volume, info.size(), progress::add);
        }
        Layout layout = locked.header().layout();
        boolean soundJournal = Integrity.hasSoundJournal(locked.data(), info.dataOffset(), layout.scheme());
        report(info, bad, soundJournal);
        if (!bad.isEmpty()) {
            throw new DamagedException(
                    "the integrity check fails for "
                            + bad.stream().mapToLong(Run::length).sum() / info.sectorSize() + " of the "
                            + info.size() / info.sectorSize() + " sectors",
                    layout.size() < info.size()
                            ? "the container is cut short: copy it again, whole"
                            : "restore what was there from a backup; writing a whole sector makes it readable again");
        }
        if (!soundJournal) {
            throw new DamagedException(
                    "the integrity journal is damaged",
                    layout.readOnlyReason().isEmpty()
                            ? "it holds no writes, and mounting the container for writing mends it"
                            : "copy the data into a new container, with 'cryptview decrypt' and 'cryptview encrypt'");
        }
    }

    private void report(ContainerInfo volume, List<Run> bad, boolean soundJournal) throws IOException {
        int sector = volume.sectorSize();
        if (json) {
            List<?> ranges = bad.stream()
                    .map(run -> new TreeMap<>(Map.of("offset", run.start(), "length", run.length())))
                    .toList();
            StandardStreams.json(new TreeMap<>(Map.of(
                    "size", volume.size(), "sectorSize", sector, "soundJournal", soundJournal, "badRanges", ranges)));
            return;
        }
        if (bad.isEmpty()) {
            StandardStreams.result("All " + volume.size() / sector + " sectors pass their check.");
        }
        for (Run run : bad) {
            StandardStreams.result("sectors " + run.start() / sector + " to " + (run.end() / sector - 1) + ": "
                    + run.length() + " bytes at " + run.start());
        }
        if (!soundJournal) {
            StandardStreams.result("The journal is damaged, so Linux cannot read the volume.");
        }
    }
}
