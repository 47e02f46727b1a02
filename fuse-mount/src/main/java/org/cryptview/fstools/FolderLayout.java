package org.cryptview.fstools;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.cryptview.storage.Storage;

/** Puts a folder into a new file system without a driver. Other programs lay it out, and never see a name or any content. */
public interface FolderLayout {
    /** A size that holds the folder, with sectors of 512 bytes. */
    long size();

    /** In place of {@link Mkfs#make}: makes the file system in the scratch image, with room for each file. */
    void make(Mkfs.Job job) throws IOException;

    /** Writes the file system that the image plans, with the files in it. */
    void copy(Path image, Storage volume, LongConsumer progress) throws IOException;
}
