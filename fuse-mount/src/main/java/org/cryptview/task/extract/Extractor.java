package org.cryptview.task.extract;

import java.io.IOException;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import org.apache.commons.io.function.IOTriConsumer;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.files.Omissions;
import org.cryptview.task.tar.TarWriter;
import org.cryptview.user.DelayedMeter;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;

/** Copies the named files and folders, or all, out of a file system, each under the path that it was named by. */
public record Extractor(InnerFiles source, List<String> paths, User user) {
    /** The {@code inputs} of the command are never replaced. */
    public void toFolder(Path folder, boolean replacing, List<Path> inputs) throws IOException {
        TargetFiles files = new TargetFiles(replacing, inputs);
        extract((selection, omissions, progress) -> {
            if (!selection.isEmpty()) {
                selection.walk(source, omissions, new OutwardCopier(source, files, files.top(folder), progress, user));
            }
        });
    }

    public void toTar(WritableByteChannel output) throws IOException {
        extract((selection, omissions, progress) -> {
            TarWriter tar = new TarWriter(output);
            selection.walk(source, omissions, new TarCopier(source.files(), tar, omissions, progress, user));
            tar.finish();
        });
    }

    private void extract(IOTriConsumer<PathSelection, Omissions, LongConsumer> copying) throws IOException {
        Omissions omissions = new Omissions("extract", user);
        omissions.failAfter(() -> {
            try (ProgressMeter progress = new DelayedMeter(user, "Extracting", OptionalLong.empty())) {
                copying.accept(PathSelection.of(source.files(), paths, omissions), omissions, progress::add);
            }
        });
    }
}
