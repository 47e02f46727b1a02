package org.cryptview.fs.fat;

import java.time.LocalDateTime;

/**
 * A file or folder in a FAT directory.
 *
 * @param name its long name, or else its short one
 * @param modified in no stated time zone
 * @param slot the index of its short entry, which follows those of its long name
 */
public record FatEntry(String name, boolean isFolder, int firstCluster, long size, LocalDateTime modified, int slot) {}
