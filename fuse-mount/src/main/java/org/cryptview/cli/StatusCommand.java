package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.cryptview.mount.existing.DaemonStatus;
import org.cryptview.mount.existing.ExistingMount;
import org.cryptview.mount.existing.MountState;
import org.cryptview.mount.existing.MountTable;
import org.cryptview.mount.existing.RuntimeFolder;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;
import org.cryptview.os.process.Resources;
import org.cryptview.user.FactFormatter;
import org.cryptview.user.StandardStreams;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "status", header = "List the mounts, stale ones too.", footer = "  cryptview status --json")
final class StatusCommand extends Subcommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "DIR|CONTAINER",
            description = "Show only the mount at this folder, or those of this container, and fail if there is none.")
    private @Nullable String name;

    @Option(names = "--json", description = "Print a JSON array, with an object for each mount.")
    private boolean json;

    @Override
    void run(Resources resources) throws IOException {
        List<Map<String, @Nullable Object>> reports = new ArrayList<>();
        List<ExistingMount> here = name == null ? MountTable.all() : MountTable.meantBy(name);
        for (ExistingMount mount : here) {
            reports.add(report(mount));
        }
        if (name == null || here.isEmpty()) {
            (name == null ? MountTable.elsewhere() : MountTable.elsewhere(name))
                    .forEach(copy -> reports.add(report(copy)));
        }
        if (name != null && reports.isEmpty()) {
            throw MountTable.noneFor(name);
        }
        if (json) {
            StandardStreams.json(reports);
            return;
        }
        if (reports.isEmpty()) {
            StandardStreams.say("Nothing is mounted.");
        }
        for (int i = 0; i < reports.size(); i++) {
            if (i > 0) {
                StandardStreams.result("");
            }
            StandardStreams.result(FactFormatter.table(reports.get(i)));
        }
    }

    private Map<String, @Nullable Object> report(ExistingMount mount) throws IOException {
        Map<String, @Nullable Object> report = report(
                mount.entry(),
                mount.chain().usersFolder(mount.entry()),
                mount.state(),
                mount.status().flatMap(DaemonStatus::pid));
        List<ExistingMount.Layer> layers = mount.layers();
        mount.status().flatMap(DaemonStatus::lostName).ifPresent(lost -> {
            report.put("containerWas", lost.fate());
            lost.writtenTo().filter(Files::exists).ifPresent(file -> report.put("writtenTo", file.toString()));
            user.warn(lost.toString());
        });
        mount.status().flatMap(DaemonStatus::fileSystemError).ifPresent(error -> {
            report.put("fileSystemError", error);
            user.warn("the files have been read-only since an error: " + error);
        });
        mount.status().flatMap(DaemonStatus::storageFault).ifPresent(fault -> {
            report.put("storageFault", fault.toString());
            user.warn(fault.whileOpen(mount.entry().source()));
        });
        report.put("devices", names(layers, "device"));
        report.put("fileSystems", names(layers, "fileSystem"));
        if (json) {
            report.put("layers", layers.stream().map(StatusCommand::facts).toList());
        }
        return report;
    }

    private Map<String, @Nullable Object> report(Platform.OtherNamespaceMount copy) {
        Optional<Path> folder = Optional.of(copy.entry().folder()).filter(own -> !RuntimeFolder.holds(own));
        Map<String, @Nullable Object> report =
                report(copy.entry(), folder, MountState.ELSEWHERE, Optional.of(copy.daemon()));
        report.put("heldBy", copy.holder());
        List.of("devices", "fileSystems", "layers").forEach(key -> report.put(key, List.of()));
        return report;
    }

    /** People are shown their own folder. Programs get the one that has the file, even if that is a private one. */
    private Map<String, @Nullable Object> report(
            MountEntry entry, Optional<Path> usersFolder, MountState state, Optional<Long> pid) {
        Map<String, @Nullable Object> report = new LinkedHashMap<>();
        report.put("container", entry.source());
        if (json || !RuntimeFolder.holds(entry.folder())) {
            report.put("dir", entry.folder().toString());
            report.put("file", entry.folder().resolve(VolumeMount.FILE_NAME).toString());
        } else {
            usersFolder.ifPresent(folder -> report.put("dir", folder.toString()));
        }
        report.put("state", state.toString());
        report.put("readOnly", entry.readOnly());
        report.put("pid", pid.orElse(null));
        return report;
    }

    private List<String> names(List<ExistingMount.Layer> layers, String kind) {
        return layers.stream()
                .filter(layer -> layer.kind().equals(kind))
                .map(layer ->
                        layer.name() + (json ? "" : " (" + layer.state() + (layer.readOnly() ? ", read-only)" : ")")))
                .toList();
    }

    private static Map<String, Object> facts(ExistingMount.Layer layer) {
        String state = layer.state().toString();
        return new TreeMap<>(
                Map.of("kind", layer.kind(), "name", layer.name(), "state", state, "readOnly", layer.readOnly()));
    }
}
