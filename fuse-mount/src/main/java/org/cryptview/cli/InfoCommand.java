package org.cryptview.cli;

import org.cryptview.storage.Sizes;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.error.ContainerException;
import org.cryptview.options.ContainerType;
import org.cryptview.options.Source;
import org.cryptview.options.VolumeOptions;
import org.cryptview.report.CipherFacts;
import org.cryptview.report.Facts;
import org.cryptview.report.Failure;
import org.cryptview.report.Table;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Streams;
import org.cryptview.volume.Layout;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code cryptview info}. */
@Command(
        name = "info",
        header = "Show what a container's header says. Needs no secret.",
        footer = "  cryptview info disk.luks")
final class InfoCommand extends ContainerCommand {

    @Option(names = "--json", description = "Print a JSON object.")
    private boolean json;

    @Mixin
    private VolumeOptions volume;

    @Override
    void run(Resources resources) throws IOException {
        Source source = volume.find(path, resources);
        Container container = source.read();
        ContainerInfo info = container.info();
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("type", info.type());
        facts.put("cipher", info.cipher());
        facts.put("keyBits", info.keyBits());
        facts.put("sectorSize", info.sectorSize());
        facts.put("dataOffset", info.dataOffset());
        facts.put("size", json ? info.size() : info.size() + " (" + Sizes.format(info.size()) + ")");
        if (!source.extent().isWhole()) {
            facts.put("start", source.extent().start());
        }
        facts.putAll(info.details());
        container.unusualSecret().ifPresent(secret -> facts.put("needs", secret));
        try {
            Layout layout = container.layout();
            layout.readOnlyReason().ifPresent(reason -> facts.put("readOnlyBecause", reason));
            facts.put("leaks", CipherFacts.summary(layout.scheme().spec()));
        } catch (ContainerException e) {
            facts.put("cannotOpen", Failure.reason(e));
        }
        if (json) {
            facts.put("keys", info.keys().stream().map(InfoCommand::facts).toList());
            Streams.json(facts);
            return;
        }
        Table table = Facts.table(facts);
        for (ContainerInfo.Key key : info.keys()) {
            if (info.type().equals(ContainerType.BITLK.toString())) {
                table.row("protector", key.id() + "  " + key.kind());
            } else {
                table.row("key slot " + key.id(), key.kind() + ": " + Facts.phrase(key.details()));
            }
        }
        Streams.result(table);
    }

    private static Map<String, Object> facts(ContainerInfo.Key key) {
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("id", key.id());
        facts.put("kind", key.kind());
        facts.putAll(key.details());
        return facts;
    }
}
