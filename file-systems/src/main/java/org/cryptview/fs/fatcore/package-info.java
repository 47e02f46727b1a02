/** What FAT and exFAT share: chains of clusters, directories of 32-byte slots, and the order of writes that stands in for a journal. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.fatcore;
