package org.cryptview.cli;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.cryptview.cli.option.SecretOptions;
import org.cryptview.cli.option.VolumeOptions;
import org.cryptview.cli.report.CipherFacts;
import org.cryptview.cli.report.FactFormatter;
import org.cryptview.cli.report.TextTable;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.error.ContainerException;
import org.cryptview.format.ContainerRequest;
import org.cryptview.format.ContainerType;
import org.cryptview.format.FoundContainer;
import org.cryptview.format.LockedContainer;
import org.cryptview.os.posix.Resources;
import org.cryptview.route.Disk;
import org.cryptview.storage.Sizes;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;
import org.cryptview.volume.Layout;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code cryptview info}. */
@Command(
        name = "info",
        header = "Show what a container's header says. Only VeraCrypt needs a secret.",
        footer = "  cryptview info disk.luks")
final class InfoCommand extends ContainerCommand {

    @Option(names = "--json", description = "Print a JSON object.")
    private boolean json;

    @Mixin
    private VolumeOptions volume;

    @Mixin
    private SecretOptions secret;

    @Override
    void run(Resources resources) throws IOException {
        ContainerRequest description = volume.of(name, user);
        LockedContainer opening = description.find(resources);
        FoundContainer found = opening.found();
        Container container = opening.container(secret.credentials(description.location()));
        ContainerInfo info = container.info();
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("type", info.type());
        facts.put("cipher", info.cipher());
        facts.put("keyBits", info.keyBits());
        facts.put("sectorSize", info.sectorSize());
        facts.put("dataOffset", info.dataOffset());
        facts.put("size", json ? info.size() : info.size() + " (" + Sizes.format(info.size()) + ")");
        if (!found.place().isWhole()) {
            facts.put("start", found.place().start());
        }
        List<Disk.Step> steps = Stream.concat(
                        found
                                .place()
                                .source()
                                .kind()
                                .map(kind ->
                                        new Disk.Step(kind, name, found.whole().size()))
                                .stream(),
                        found.steps().stream())
                .toList();
        if (!steps.isEmpty()) {
            facts.put("layers", steps.stream().map(this::layer).toList());
        }
        facts.putAll(info.details());
        container.unusualSecret().ifPresent(secret -> facts.put("needs", secret));
        try {
            Layout layout = found.route(container.layout()).layout();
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
            if (info.type().equals(ContainerType.BITLK.toString())) {
                table.row("protector", key.id() + "  " + key.kind());
            } else if (container.sealedHeader().isPresent()) {
                table.row("header key", key.kind() + ": " + FactFormatter.phrase(key.details()));
            } else {
                table.row("key slot " + key.id(), key.kind() + ": " + FactFormatter.phrase(key.details()));
            }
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
