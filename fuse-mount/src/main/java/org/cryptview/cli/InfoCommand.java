package org.cryptview.cli;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.cryptview.cli.option.PlainVolumeOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.error.ContainerException;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Disk;
import org.cryptview.storage.Sizes;
import org.cryptview.user.FactFormatter;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.TextTable;
import org.cryptview.volume.Layout;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "info",
        header = "Show what a container's header says. Only VeraCrypt needs a secret.",
        footer = "  cryptview info disk.luks")
@Takes(
        value = ContainerOperation.READ,
        unused = {"--write-base-image", "--wrap-key-file", "--key-slot", "--volume-key-file"})
final class InfoCommand extends AbstractContainerCommand {
    @Option(names = "--json", description = "Print a JSON object.")
    private boolean json;

    @Mixin
    private PlainVolumeOptions volume;

    @Override
    void run(Resources resources) throws IOException {
        LockedContainer locked = volume.applyTo(request()).find(resources);
        Container header = locked.header();
        ContainerInfo info = header.info();
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("type", info.type());
        facts.put("cipher", info.cipher());
        facts.put("keyBits", info.keyBits());
        facts.put("sectorSize", info.sectorSize());
        facts.put("dataOffset", info.dataOffset());
        facts.put("size", json ? info.size() : info.size() + " (" + Sizes.format(info.size()) + ")");
        if (!locked.sourcePart().isWhole()) {
            facts.put("start", locked.sourcePart().start());
        }
        if (!locked.layers().isEmpty()) {
            facts.put("layers", locked.layers().stream().map(this::layer).toList());
        }
        facts.putAll(info.details());
        header.unusualSecret().ifPresent(secret -> facts.put("needs", secret));
        try {
            Layout layout = locked.routeTo(header.layout()).layout();
            layout.readOnlyReason().ifPresent(reason -> facts.put("readOnlyBecause", reason));
            facts.put("leaks", CipherFacts.summary(layout.scheme().spec()));
        } catch (ContainerException e) {
            facts.put("cannotOpen", Failure.reason(e));
        }
        if (json) {
            facts.put("keys", info.keys().stream().map(InfoCommand::facts).toList());
            StandardStreams.json(facts);
            return;
        }
        TextTable table = FactFormatter.table(facts);
        for (ContainerInfo.Key key : info.keys()) {
            Map.Entry<String, String> row = locked.format().describe(key, FactFormatter.phrase(key.details()));
            table.row(row.getKey(), row.getValue());
        }
        StandardStreams.result(table);
    }

    private Object layer(Disk.Step step) {
        return json
                ? new TreeMap<>(Map.of("kind", step.kind(), "name", step.name(), "size", step.size()))
                : step.kind() + " " + step.name() + " (" + Sizes.format(step.size()) + ")";
    }

    private static Map<String, Object> facts(ContainerInfo.Key key) {
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("id", key.id());
        facts.put("kind", key.kind());
        facts.putAll(key.details());
        return facts;
    }
}
