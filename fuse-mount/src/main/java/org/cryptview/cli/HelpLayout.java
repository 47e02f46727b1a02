package org.cryptview.cli;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.cli.option.FormatSpecificOptions;
import org.cryptview.cli.option.HelpHeading;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.Formats;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Lays out a command's help by what the command and its options declare: the usual options first, the others under headings. */
public final class HelpLayout {
    /** A line of a description that begins so replaces the others, in the commands that make containers. */
    private static final String FOR_CREATING = "New ";

    /** Commands under a heading. */
    record Section(String heading, List<Class<?>> commands) {}

    /** It is no lambda, which would keep picocli's classes out of the class archive: they are too old to be stored once linked. */
    private record CommandList(List<Section> sections) implements CommandLine.IHelpSectionRenderer {
        @Override
        public String render(CommandLine.Help top) {
            return sections.stream()
                    .map(section -> HelpLayout.render(section, top))
                    .collect(joining());
        }
    }

    private HelpLayout() {}

    /** Has the help of a command list those below it under headings. */
    static void listCommands(CommandLine top, List<Section> sections) {
        UsageMessageSpec usage = top.getCommandSpec().usageMessage().commandListHeading("");
        usage.sectionMap().put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST, new CommandList(sections));
    }

    private static String render(Section section, CommandLine.Help top) {
        Map<String, CommandLine.Help> listed = new LinkedHashMap<>(top.subcommands());
        listed.values()
                .removeIf(command -> !section.commands()
                        .contains(command.commandSpec().userObject().getClass()));
        return top.createHeading("%n%s:%n", section.heading()) + top.commandList(listed);
    }

    /** Arranges a command and those below it. Their options must not be parsed afterwards. */
    public static void arrange(CommandLine command) {
        CommandSpec spec = command.getCommandSpec();
        Takes takes = spec.userObject().getClass().getAnnotation(Takes.class);
        if (takes != null) {
            arrange(spec, takes);
        }
        command.getSubcommands().values().stream().distinct().forEach(HelpLayout::arrange);
    }

    private static void arrange(CommandSpec spec, Takes takes) {
        boolean creating = takes.value() == ContainerOperation.CREATE;
        Map<String, ArgGroupSpec.Builder> sections = new LinkedHashMap<>();
        for (OptionSpec option : List.copyOf(spec.options())) {
            spec.remove(option);
            OptionSpec shown = worded(option, takes)
                    .hidden(option.hidden() || isUnused(option, spec, takes))
                    .build();
            Optional<HelpHeading> heading = headingOf(option)
                    .filter(found -> !shown.hidden() && !found.value().isEmpty());
            if (heading.isEmpty()) {
                spec.addOption(shown);
                continue;
            }
            String title = creating && !heading.get().whenCreating().isEmpty()
                    ? heading.get().whenCreating()
                    : heading.get().value();
            sections.computeIfAbsent(
                            title,
                            text -> ArgGroupSpec.builder()
                                    .heading("%n" + text + ":%n")
                                    .order(heading.get().order())
                                    .validate(false))
                    .addArg(shown);
        }
        sections.values().forEach(section -> spec.addArgGroup(section.build()));
    }

    private static OptionSpec.Builder worded(OptionSpec option, Takes takes) {
        OptionSpec.Builder builder = option.toBuilder();
        if (option.type() == ContainerFormat.class) {
            builder.completionCandidates(Formats.supporting(takes.value()).stream()
                    .map(ContainerFormat::type)
                    .toList());
        }
        List<String> lines = List.of(builder.description());
        boolean creating = takes.value() == ContainerOperation.CREATE
                && lines.stream().anyMatch(line -> line.startsWith(FOR_CREATING));
        return builder.description(lines.stream()
                .filter(line -> line.startsWith(FOR_CREATING) == creating)
                .toArray(String[]::new));
    }

    private static boolean isUnused(OptionSpec option, CommandSpec spec, Takes takes) {
        return List.of(takes.unused()).contains(option.longestName())
                || spec.mixins().values().stream()
                        .anyMatch(mixin -> mixin.userObject() instanceof FormatSpecificOptions group
                                && !group.areUsedFor(takes.value())
                                && mixin.findOption(option.longestName()) != null);
    }

    /** The heading on the option's field, or else on the class that declares it. */
    private static Optional<HelpHeading> headingOf(OptionSpec option) {
        Field field = (Field) option.userObject();
        return Stream.<AnnotatedElement>of(
                        field,
                        field.getDeclaringClass(),
                        field.getDeclaringClass().getNestHost())
                .flatMap(element -> Stream.ofNullable(element.getAnnotation(HelpHeading.class)))
                .findFirst();
    }
}
