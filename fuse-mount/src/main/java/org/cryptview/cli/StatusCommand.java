package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.cryptview.mounts.Chain;
import org.cryptview.mounts.DaemonNote;
import org.cryptview.mounts.Mount;
import org.cryptview.mounts.Mounts;
import org.cryptview.report.Facts;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code cryptview status}. */
@Command(name = "status", header = "List the mounts, stale ones too.", footer = "  cryptview status --json")
final class StatusCommand extends Subcommand {
    @Parameters(arity = "0..1", paramLabel = "DIR", description = "Show only this mount, and fail if there is none.")
    private @Nullable Path folder;

    @Option(names = "--json", description = "Print a JSON array, with an object for each mount.")
    private boolean json;

    @Override
    void run(Resources resources) throws IOException {
        List<Map<String, @Nullable Object>> reports = new ArrayList<>();
        for (Mount mount : folder == null ? Mounts.all() : List.of(Mounts.named(folder))) {
            reports.add(report(mount));
        }
        if (json) {
            Streams.json(reports);
            return;
        }
        if (reports.isEmpty()) {
            Streams.say("Nothing is mounted.");
        }
        for (int i = 0; i < reports.size(); i++) {
            if (i > 0) {
                Streams.result("");
            }
            Streams.result(Facts.table(reports.get(i)));
        }
    }

    private static Map<String, @Nullable Object> report(Mount mount) throws IOException {
        Map<String, @Nullable Object> report = new LinkedHashMap<>();
        report.put("container", mount.entry().source());
        report.put("dir", mount.entry().folder().toString());
        report.put("file", mount.file().toString());
        report.put("state", mount.state().name().toLowerCase(Locale.ROOT));
        report.put("readOnly", mount.entry().readOnly());
        report.put("pid", mount.note().flatMap(DaemonNote::pid).orElse(null));
        Chain chain = mount.chain();
        report.put("devices", chain.devices());
        report.put(
                "fileSystems",
                chain.fileSystems().stream()
                        .map(entry -> entry.folder().toString())
                        .toList());
        return report;
    }
}
