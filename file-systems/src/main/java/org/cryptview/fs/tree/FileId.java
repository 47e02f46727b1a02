package org.cryptview.fs.tree;

/**
 * A file of any type, within one open file system.
 *
 * @param number as in st_ino, and never zero. Once the file is deleted, another may get it.
 * @param generation tells apart the files that have had the number
 */
public record FileId(long number, int generation) {}
